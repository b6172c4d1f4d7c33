// Draws a scene on a Leaflet map: its routes, sites and legend. Everything goes on canvas, which
// stays quick with thousands of stops.
cashroute.drawScene = (() => {
  const { decode, toLatLng, toBounds, Sites, textLines, traceSymbol } = cashroute;
  const KINDS = { depot: "Depot", branch: "Branch", atm: "ATM", hospital: "Hospital" };
  const FADED = 0.2;
  const SHORTEST_WITH_ARROW = 34; // pixels
  const ALERT = "#d7191c";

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
      if (markers.some((marker) => marker.is_by_hand)) L.DomUtil.create("span", "", box).textContent = "◆ By hand";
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
      // Leaflet's own focus would scroll the page under the pointer, and the click would miss.
      frame.addEventListener("pointerdown", () => frame.focus({ preventScroll: true }), true);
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

  // A new selection is brought into view, at the planner's zoom if it fits.
  function reveal(map, selected) {
    const subject = String(selected.map((site) => site.id));
    const bounds = L.latLngBounds(selected.map((site) => toLatLng(site.point)));
    if (subject && subject !== map.revealed && !map.getBounds().contains(bounds)) {
      map.fitBounds(bounds, { padding: [40, 60], maxZoom: map.getZoom(), animate: false });
    }
    map.revealed = subject;
  }

  // The details go to the half of the map that their site is not in.
  function keepClear(map, panel, site) {
    const isHigh = map.latLngToContainerPoint(toLatLng(site.point)).y < map.getSize().y / 2;
    const position = isHigh ? "bottomright" : "topright";
    if (position !== panel.getPosition()) panel.setPosition(position);
  }

  function drawScene(layer, base64) {
    const { markers, paths, focus, subject, caveat, scale, idle } = decode(base64);
    for (const path of paths) drawPath(layer, path);
    const selected = markers.filter((site) => site.is_selected);
    const chosen = selected.length === 1 ? selected[0] : null;
    const panels = [chosen && [chosen.title, ...chosen.details], caveat && [caveat]].filter(Boolean).map(panelOf);
    const controls = [legendOf(markers), ...(scale ? [scaleOf(scale)] : []), ...panels];
    layer.on("add", () => {
      const [map, sites] = [layer._map, new Sites(markers)];
      fitFocus(map, focus, subject);
      reveal(map, selected);
      sites.addTo(layer).place();
      controls.forEach((control) => control.addTo(map));
      layer.once("remove", () => controls.forEach((control) => control.remove()));
      if (chosen) keepClear(map, panels[0], chosen);
      Object.assign(map, { chosen, selected, markers, paths, sites, idle, isShaded: Boolean(scale) });
      map.fire("scene");
    });
  }

  return drawScene;
})();
