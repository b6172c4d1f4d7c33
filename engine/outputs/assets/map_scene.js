// Draws sites and routes on a Leaflet map. Everything goes on canvas, which stays quick with
// thousands of stops. Text is only ever set with textContent or fillText.
cashroute.drawScene = (() => {
  const { decode, toLatLng, toBounds } = cashroute;
  const KINDS = { depot: "Depot", branch: "Branch", atm: "ATM", hospital: "Hospital" };
  const MOST_NUMBERED = 400; // with more stops in view they shrink to dots
  const FADED = 0.2;
  const SHORTEST_WITH_ARROW = 34; // pixels
  const [ALERT, SELECTED] = ["#d7191c", "#ffe14d"];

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
      const standsOut =
        site.kind === "depot" || site.is_selected || site.is_urgent || (site.is_flagged && site.number);
      const isFull = standsOut || !(view.isCrowded || site.is_faded || site.is_minor);
      const label = site.kind === "depot" ? "D" : (site.number ?? (site.is_flagged ? "!" : ""));
      ctx.save();
      ctx.setLineDash([]);
      if (site.is_urgent) {
        traceSymbol(ctx, "atm", x, y, 15);
        Object.assign(ctx, { globalAlpha: 1, strokeStyle: ALERT, lineWidth: 2.5 });
        ctx.stroke();
      }
      if (site.is_selected) {
        traceSymbol(ctx, "atm", x, y, 13);
        Object.assign(ctx, { globalAlpha: 1, fillStyle: SELECTED, strokeStyle: "#111111", lineWidth: 1.5 });
        ctx.fill();
        ctx.stroke();
      }
      ctx.globalAlpha = site.is_faded && !site.is_selected ? 2 * FADED : 1;
      traceSymbol(ctx, site.kind, x, y, isFull && label ? 8.5 : isFull ? 5 : 3);
      ctx.fillStyle = site.colour;
      ctx.fill();
      ctx.strokeStyle = site.is_flagged && site.number ? ALERT : "#ffffff";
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

  // The middle of a line, with a point a little before it and one a little after.
  function halfway(points) {
    const steps = points.slice(1).map((to, index) => to.distanceTo(points[index]));
    const length = steps.reduce((sum, step) => sum + step, 0);
    const pointAt = (left) => {
      const index = steps.findIndex((step) => (left -= step) < 0);
      const [from, to] = points.slice(index, index + 2);
      return to.add(to.subtract(from).multiplyBy(left / steps[index]));
    };
    return length < SHORTEST_WITH_ARROW ? null : [-5, 0, 5].map((shift) => pointAt(length / 2 + shift));
  }

  // A line with an arrowhead on each leg that is long enough to hold one.
  const RouteLine = L.Polyline.extend({
    _updatePath() {
      L.Polyline.prototype._updatePath.call(this);
      if (!this._renderer._drawing) return;
      const ctx = this._renderer._ctx;
      this._rings.forEach((points) => {
        const middle = halfway(points);
        if (!middle) return;
        const [from, at, to] = middle;
        ctx.save();
        ctx.translate(at.x, at.y);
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

  function scaleOf([label, shades]) {
    const scale = L.control({ position: "bottomleft" });
    scale.onAdd = () => {
      const box = L.DomUtil.create("div", "scale");
      box.append("0");
      for (const shade of shades) L.DomUtil.create("i", "", box).style.background = shade;
      box.append(label);
      return box;
    };
    return scale;
  }

  function panelOf(lines) {
    const panel = L.control({ position: "topright" });
    panel.onAdd = () => {
      const box = textLines(lines);
      box.classList.add("panel");
      return box;
    };
    return panel;
  }

  // The view moves only when the subject changes, so that a redraw keeps the planner's zoom.
  function fitFocus(map, focus, subject) {
    const maxZoom = map.getMaxZoom() - 3;
    const room = { paddingTopLeft: [28, 58], paddingBottomRight: [28, 44] }; // clear of the controls
    const fit = () => map.fitBounds(toBounds(map.focus), { ...room, maxZoom, animate: false });
    if (!map.focus) {
      // The frame may get its size after the map is made.
      const frame = map.getContainer();
      new ResizeObserver(() => {
        if (map.getSize().equals([frame.clientWidth, frame.clientHeight])) return;
        map.invalidateSize({ animate: false });
        fit();
      }).observe(frame);
    }
    map.focus = focus;
    if (subject !== map.subject) fit();
    map.subject = subject;
  }

  function drawPath(layer, path) {
    const points = path.legs.map((leg) => leg.map(toLatLng));
    const style = { color: path.colour, weight: 2.5, opacity: path.is_faded ? FADED : 0.9 };
    if (path.is_earlier) {
      L.polyline(points, { ...style, weight: 1.5, dashArray: "2 5", interactive: false }).addTo(layer);
      return;
    }
    if (path.faults.length) {
      const casing = { color: ALERT, weight: 8, opacity: style.opacity / 2, dashArray: "9 9", lineCap: "butt" };
      L.polyline(points, { ...casing, interactive: false }).addTo(layer);
    }
    const lines = path.shades.length
      ? points.map((leg, index) => new RouteLine(leg, { ...style, color: path.shades[index], weight: 4 }))
      : [new RouteLine(points, style)];
    for (const line of lines) line.bindTooltip(() => textLines([path.title, ...path.faults]), { sticky: true }).addTo(layer);
  }

  // A click on a site opens its details, unless someone listens for "sitepick" on the map.
  function drawScene(layer, base64) {
    const { markers, paths, focus, subject, caveat, scale } = decode(base64);
    const view = { isCrowded: false };
    for (const path of paths) drawPath(layer, path);
    const pick = ({ target, latlng }) => {
      const map = layer._map;
      // Sites at one spot hide each other, so a click on any of them concerns them all.
      const sites = markers.filter((site) => String(site.point) === String(target.options.site.point)).reverse();
      if (map.listens("sitepick")) return map.fire("sitepick", { sites });
      const box = L.DomUtil.create("div");
      box.append(...sites.map((site) => textLines([site.title, ...site.details])));
      map.openPopup(box, latlng, { maxHeight: 220 });
    };
    for (const site of markers) {
      new SiteMarker(toLatLng(site.point), { site, view, radius: 11, weight: 0, bubblingMouseEvents: false })
        .bindTooltip(() => textLines([site.title]))
        .on("click", pick)
        .addTo(layer);
    }

    const selected = markers.filter((site) => site.is_selected);
    const chosen = selected.length === 1 ? selected[0] : null;
    const panels = [chosen && [chosen.title, ...chosen.details], caveat && [caveat]].filter(Boolean);
    const controls = [legendOf(markers), ...(scale ? [scaleOf(scale)] : []), ...panels.map(panelOf)];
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
      map.on("moveend", countInView);
      controls.forEach((control) => control.addTo(map));
      layer.once("remove", () => {
        map.off("moveend", countInView);
        controls.forEach((control) => control.remove());
      });
      fitFocus(map, focus, subject);
      if (chosen && chosen.id !== map.chosen?.id) map.panInside(toLatLng(chosen.point), { padding: [20, 20] });
      Object.assign(map, { chosen, markers, isShaded: Boolean(scale) });
      countInView({ target: map });
      map.fire("scene");
    });
  }

  return drawScene;
})();
