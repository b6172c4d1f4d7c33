// Draws Cashroute's backdrop and scenes on a Leaflet map. Everything goes on canvas, which stays
// quick with thousands of stops. Text is only ever set with textContent or fillText.
window.cashroute = (() => {
  const THEMES = {
    light: { sea: "#c3dcec", land: "#f6f4ef", shore: "#9dbdd2", border: "#b3a9b8", town: "#76808c" },
    dark: { sea: "#14283a", land: "#2b3038", shore: "#3d5a73", border: "#6b6473", town: "#9aa4b0" },
  };
  const KINDS = { depot: "Depot", branch: "Branch", atm: "ATM", hospital: "Hospital" };
  const MOST_NUMBERED = 400; // with more stops in view they shrink to dots
  const FADED = 0.2;

  const decode = (base64) =>
    JSON.parse(new TextDecoder().decode(Uint8Array.from(atob(base64), (c) => c.charCodeAt(0))));
  const toLatLng = ([lon, lat]) => L.latLng(lat, lon);
  const toBounds = ([west, south, east, north]) => L.latLngBounds([south, west], [north, east]);

  function textLines(lines) {
    const box = L.DomUtil.create("div", "details");
    for (const line of lines) L.DomUtil.create("div", "", box).textContent = line;
    return box;
  }

  function traceSymbol(ctx, kind, x, y, radius) {
    const polygon = (corners) =>
      corners.forEach(([dx, dy]) => ctx.lineTo(x + dx * radius, y + dy * radius));
    const [arm, reach] = [0.62, 1.25];
    ctx.beginPath();
    if (kind === "atm") ctx.arc(x, y, radius, 0, 2 * Math.PI);
    if (kind === "branch") polygon([[0, -1.3], [1.3, 0], [0, 1.3], [-1.3, 0]]);
    if (kind === "depot") polygon([[0, -1.35], [1.2, -0.3], [1.2, 1.1], [-1.2, 1.1], [-1.2, -0.3]]);
    if (kind === "hospital") {
      for (const [sx, sy] of [[1, 1], [-1, -1]]) {
        polygon([[-arm, -reach], [arm, -reach], [arm, -arm], [reach, -arm], [reach, arm], [arm, arm]]
          .map(([dx, dy]) => [dx * sx, dy * sy]));
      }
    }
    ctx.closePath();
  }

  function inkOn(colour) {
    const [red, green, blue] = [1, 3, 5].map((at) => parseInt(colour.slice(at, at + 2), 16));
    return 0.3 * red + 0.59 * green + 0.11 * blue > 145 ? "#111111" : "#ffffff";
  }

  const SiteMarker = L.CircleMarker.extend({
    _updatePath() {
      if (!this._renderer._drawing || this._empty()) return;
      const { site, view } = this.options;
      const ctx = this._renderer._ctx;
      const { x, y } = this._point;
      const isFull = site.kind === "depot" || !(view.isCrowded || site.is_faded || site.is_minor);
      const label = site.kind === "depot" ? "D" : (site.number ?? (site.is_flagged ? "!" : ""));
      ctx.save();
      ctx.setLineDash([]);
      ctx.globalAlpha = site.is_faded ? 2 * FADED : 1;
      traceSymbol(ctx, site.kind, x, y, isFull && label ? 8.5 : isFull ? 5 : 3);
      ctx.fillStyle = site.colour;
      ctx.fill();
      ctx.strokeStyle = site.is_flagged && site.number ? "#d7191c" : "#ffffff";
      ctx.lineWidth = site.is_flagged && site.number ? 3 : isFull ? 1.25 : 0.5;
      ctx.stroke();
      if (isFull) {
        Object.assign(ctx, { textAlign: "center", textBaseline: "middle" });
        ctx.font = `600 ${label > 99 ? 8 : 10}px system-ui, sans-serif`;
        ctx.fillStyle = inkOn(site.colour);
        ctx.fillText(label, x, y + 0.5);
      }
      ctx.restore();
    },
  });

  // A line with an arrowhead on each leg that is long enough to hold one.
  const RouteLine = L.Polyline.extend({
    _updatePath() {
      L.Polyline.prototype._updatePath.call(this);
      if (!this._renderer._drawing) return;
      const ctx = this._renderer._ctx;
      const points = this._rings[0] ?? [];
      points.slice(1).forEach((to, leg) => {
        const from = points[leg];
        if (from.distanceTo(to) < 34) return;
        ctx.save();
        ctx.translate((from.x + to.x) / 2, (from.y + to.y) / 2);
        ctx.rotate(Math.atan2(to.y - from.y, to.x - from.x));
        ctx.beginPath();
        [[6, 0], [-5, 5], [-2, 0], [-5, -5]].forEach(([x, y]) => ctx.lineTo(x, y));
        ctx.globalAlpha = this.options.opacity;
        ctx.fillStyle = this.options.color;
        ctx.fill();
        ctx.restore();
      });
    },
  });

  // Town names, the largest first, leaving out any that would touch one already written.
  function drawTowns(map, towns, theme) {
    const canvas = L.DomUtil.create("canvas", "leaflet-zoom-hide", map.getPane("towns"));
    const redraw = () => {
      const [size, ratio] = [map.getSize(), window.devicePixelRatio];
      Object.assign(canvas, { width: size.x * ratio, height: size.y * ratio });
      Object.assign(canvas.style, { width: `${size.x}px`, height: `${size.y}px`, position: "absolute" });
      L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([0, 0]));
      const ctx = canvas.getContext("2d");
      ctx.scale(ratio, ratio);
      Object.assign(ctx, { font: "11px system-ui, sans-serif", textAlign: "center", lineWidth: 3 });
      Object.assign(ctx, { fillStyle: theme.town, strokeStyle: theme.land, lineJoin: "round" });
      const written = [];
      for (const [name, lon, lat] of towns) {
        const at = map.latLngToContainerPoint([lat, lon]);
        const half = L.point(ctx.measureText(name).width / 2 + 16, 16);
        const box = L.bounds(at.subtract(half), at.add(half));
        if (written.some((other) => other.intersects(box))) continue;
        written.push(box);
        ctx.strokeText(name, at.x, at.y);
        ctx.fillText(name, at.x, at.y);
      }
    };
    map.on("moveend resize", redraw);
  }

  function drawBackdrop(map, base64) {
    const { region, shores, borders, towns, tiles, dark } = decode(base64);
    const theme = dark ? THEMES.dark : THEMES.light;
    map.getContainer().classList.toggle("dark", dark);
    map.createPane("backdrop").style.zIndex = 100; // street tiles, at 200, cover both
    map.createPane("towns").style.zIndex = 110;
    const style = { renderer: L.canvas({ pane: "backdrop", padding: 0.5 }), interactive: false, fillOpacity: 1 };
    const lines = (list) => list.map((line) => line.map(toLatLng));
    L.rectangle(toBounds(region), { ...style, stroke: false, fillColor: theme.sea }).addTo(map);
    L.polygon(lines(shores), { ...style, color: theme.shore, weight: 1, fillColor: theme.land }).addTo(map);
    L.polyline(lines(borders), { ...style, color: theme.border, weight: 1 }).addTo(map);
    drawTowns(map, towns, theme);
    map.attributionControl.setPrefix("Leaflet").addAttribution("GSHHG, GeoNames");
    if (tiles) {
      const credit = () => map.attributionControl.addAttribution("© OpenStreetMap contributors");
      L.tileLayer(tiles, { maxZoom: 18 }).once("tileload", credit).addTo(map);
    }
    L.control.scale({ imperial: false, position: "topright" }).addTo(map);
  }

  function legendOf(markers) {
    const legend = L.control({ position: "bottomleft" });
    legend.onAdd = () => {
      const box = L.DomUtil.create("div", "legend");
      for (const [kind, label] of Object.entries(KINDS)) {
        if (!markers.some((marker) => marker.kind === kind)) continue;
        const entry = L.DomUtil.create("span", "", box);
        const ctx = Object.assign(L.DomUtil.create("canvas", "", entry), { width: 16, height: 16 }).getContext("2d");
        traceSymbol(ctx, kind, 8, 8, 5);
        ctx.fillStyle = "#7c8794";
        ctx.fill();
        entry.append(label);
      }
      return box;
    };
    return legend;
  }

  // The view moves only when the focus does, so that a redraw keeps the planner's zoom.
  function fitFocus(map, focus) {
    const fit = () => map.fitBounds(toBounds(map.focus), { padding: [28, 28], maxZoom: 15, animate: false });
    if (!map.focus) {
      // The frame may get its size after the map is made.
      const refit = () => map.invalidateSize({ animate: false }) && fit();
      new ResizeObserver(refit).observe(map.getContainer());
    }
    if (String(focus) === String(map.focus)) return;
    map.focus = focus;
    fit();
  }

  function drawScene(layer, base64) {
    const { markers, paths, focus } = decode(base64);
    const view = { isCrowded: false };
    for (const path of paths) {
      const style = { color: path.colour, weight: 2.5, opacity: path.is_faded ? FADED : 0.9 };
      new RouteLine(path.points.map(toLatLng), style)
        .bindTooltip(() => textLines([path.title]), { sticky: true })
        .addTo(layer);
    }
    // Sites at one spot hide each other, so a click on any of them shows them all.
    const detailsAt = (point) => {
      const box = L.DomUtil.create("div");
      const here = markers.filter((site) => String(site.point) === String(point));
      for (const site of here) box.prepend(textLines([site.title, ...site.details]));
      return box;
    };
    for (const site of markers) {
      new SiteMarker(toLatLng(site.point), { site, view, radius: 11, weight: 0 })
        .bindTooltip(() => textLines([site.title]))
        .bindPopup(() => detailsAt(site.point), { maxHeight: 220 })
        .addTo(layer);
    }

    const legend = legendOf(markers);
    const countInView = ({ target: map }) => {
      const inView = map.getBounds();
      const shown = markers.filter((site) => !site.is_faded && inView.contains(toLatLng(site.point)));
      const isCrowded = shown.filter((site) => !site.is_minor).length > MOST_NUMBERED;
      if (isCrowded === view.isCrowded) return;
      view.isCrowded = isCrowded;
      layer.eachLayer((shape) => shape.redraw());
    };
    layer.on("add", () => {
      const map = layer._map;
      map.on("moveend", countInView).addControl(legend);
      layer.once("remove", () => map.off("moveend", countInView).removeControl(legend));
      fitFocus(map, focus);
      countInView({ target: map });
    });
  }

  return { drawBackdrop, drawScene };
})();
