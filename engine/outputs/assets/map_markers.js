// Draws sites on a Leaflet map's canvas. Those that would cover each other become one stack with
// their count, which a click fans out. Text is only ever set with textContent or fillText.
Object.assign(cashroute, (() => {
  const { toLatLng } = cashroute;
  const MOST_NUMBERED = 400; // with more stops in view they shrink to dots
  const MOST_FANNED = 24; // a larger stack zooms in
  const MOST_ON_FIRST_RING = 14;
  const [RADIUS, STACK_RADIUS, SPACING, DOT_SPACING] = [9, 11, 21, 5]; // pixels
  const [ALERT, SELECTED, INK, PAPER] = ["#d7191c", "#ffe14d", "#111111", "#ffffff"];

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

  function paint(ctx, [kind, x, y, radius], fill, stroke, lineWidth) {
    traceSymbol(ctx, kind, x, y, radius);
    Object.assign(ctx, { fillStyle: fill ?? PAPER, strokeStyle: stroke, lineWidth });
    if (fill) ctx.fill();
    ctx.stroke();
  }

  function write(ctx, label, x, y, colour, width) {
    Object.assign(ctx, { textAlign: "center", textBaseline: "middle", fillStyle: colour });
    ctx.font = `600 ${String(label).length > 2 ? 10 : 11}px system-ui, sans-serif`;
    ctx.fillText(label, x, y + 0.5, width);
  }

  // Rings that must not be lost, whether the sites are drawn alone or as a stack.
  function drawMarks(ctx, sites, x, y, radius) {
    if (sites.some((site) => site.is_urgent)) paint(ctx, ["atm", x, y, radius + 6], null, ALERT, 2.5);
    if (sites.some((site) => site.is_selected)) paint(ctx, ["atm", x, y, radius + 4], SELECTED, INK, 1.5);
  }

  function drawHandMark(ctx, sites, x, y) {
    if (sites.some((site) => site.is_by_hand)) paint(ctx, ["branch", x - 8, y - 8, 3.5], INK, PAPER, 1);
  }

  function drawSite(ctx, site, x, y, isCrowded) {
    const isBroken = site.is_flagged && site.number;
    const standsOut = site.kind === "depot" || site.is_selected || site.is_urgent || isBroken;
    const isFull = standsOut || !(isCrowded || site.is_faded || site.is_minor);
    const label = site.kind === "depot" ? "D" : (site.number ?? (site.is_flagged ? "!" : ""));
    const shape = [site.kind, x, y, isFull && label ? RADIUS : isFull ? 5 : 3];
    drawMarks(ctx, [site], x, y, RADIUS);
    ctx.globalAlpha = site.is_faded && !site.is_selected ? 0.4 : 1;
    paint(ctx, shape, site.colour, isBroken ? ALERT : PAPER, isBroken ? 3 : isFull ? 1.25 : 0.5);
    if (!isFull) return;
    write(ctx, label, x, y, site.ink, 2 * RADIUS - 2);
    drawHandMark(ctx, [site], x, y);
  }

  // A ring in the colours of its vans, so that the count is not taken for a stop's number.
  function drawStack(ctx, sites, x, y) {
    const colours = sites.map((site) => site.colour).sort();
    const isFlagged = sites.some((site) => site.is_flagged);
    drawMarks(ctx, sites, x, y, STACK_RADIUS);
    paint(ctx, ["atm", x, y, STACK_RADIUS + 0.5], PAPER, isFlagged ? ALERT : PAPER, isFlagged ? 3 : 1);
    colours.forEach((colour, index) => {
      const [from, to] = [index, index + 1.02].map((at) => (2 * Math.PI * at) / colours.length);
      ctx.beginPath();
      ctx.arc(x, y, STACK_RADIUS - 1.25, from, to);
      Object.assign(ctx, { strokeStyle: colour, lineWidth: 3 }).stroke();
    });
    write(ctx, `×${sites.length}`, x, y, INK, 2 * STACK_RADIUS - 6);
    drawHandMark(ctx, sites, x, y);
  }

  // A depot or the chosen site keeps its own symbol, and counts the others beside it.
  function drawBadge(ctx, count, x, y) {
    paint(ctx, ["atm", x + 11, y - 10, 8], PAPER, INK, 1);
    write(ctx, `+${count}`, x + 11, y - 10, INK, 14);
  }

  const SiteMarker = L.CircleMarker.extend({
    _updatePath() {
      if (!this._renderer._drawing || this._empty()) return;
      const { sites, isCrowded } = this.options;
      const [top, ctx, { x, y }] = [sites[0], this._renderer._ctx, this._point];
      ctx.save();
      ctx.setLineDash([]);
      ctx.globalAlpha = 1;
      const leads = top.kind === "depot" || (top.is_selected && !sites[1]?.is_selected);
      if (sites.length > 1 && !leads && !isCrowded) drawStack(ctx, sites, x, y);
      else drawSite(ctx, top, x, y, isCrowded);
      if (sites.length > 1 && leads) drawBadge(ctx, sites.length - 1, x, y);
      ctx.restore();
    },
    _updateBounds() {
      const reach = L.point(1, 1).multiplyBy(2 * this._radius); // with the rings and the badge
      this._pxBounds = L.bounds(this._point.subtract(reach), this._point.add(reach));
    },
  });

  // Each site joins the first stack within `spacing` pixels, so no two stacks are closer than that.
  function stacksOf(map, sites, spacing) {
    const [stacks, cells] = [[], new Map()];
    for (const site of sites) {
      const at = map.project(toLatLng(site.point));
      const [column, row] = [Math.floor(at.x / spacing), Math.floor(at.y / spacing)];
      const around = [-1, 0, 1].flatMap((dx) => [-1, 0, 1].flatMap((dy) => cells.get(`${column + dx} ${row + dy}`) ?? []));
      const near = around.find((stack) => stack.at.distanceTo(at) < spacing);
      if (near) near.sites.push(site);
      else {
        stacks.push({ at, sites: [site] });
        cells.set(`${column} ${row}`, [...(cells.get(`${column} ${row}`) ?? []), stacks.at(-1)]);
      }
    }
    return stacks.map((stack) => stack.sites);
  }

  // Places on rings round the origin, a marker's width apart.
  function fanOffsets(count) {
    const [offsets, width] = [[], SPACING + 2];
    const smallest = Math.max(width, (Math.min(count, MOST_ON_FIRST_RING) * width) / (2 * Math.PI));
    for (let radius = smallest; offsets.length < count; radius += width) {
      const onRing = Math.min(count - offsets.length, Math.round((2 * Math.PI * radius) / width));
      for (let index = 0; index < onRing; index++) {
        const angle = (2 * Math.PI * index) / onRing;
        offsets.push(L.point(Math.sin(angle), -Math.cos(angle)).multiplyBy(radius));
      }
    }
    return offsets;
  }

  // The sites of a scene, the most important last. A click on one opens its details, unless
  // someone listens for "sitepick" on the map.
  const Sites = L.LayerGroup.extend({
    initialize(markers) {
      L.LayerGroup.prototype.initialize.call(this);
      this.markers = markers;
    },
    getEvents() {
      return { moveend: this.place, click: this.closeFan };
    },
    place() {
      const [map, inView] = [this._map, this._map.getBounds()];
      const isDot = (site) => (site.is_faded || site.is_minor) && !site.is_selected;
      const numbered = this.markers.filter((site) => !isDot(site));
      const isCrowded = numbered.filter((site) => inView.contains(toLatLng(site.point))).length > MOST_NUMBERED;
      const view = `${map.getZoom()} ${isCrowded}`;
      if (view !== this.view) {
        this.view = view;
        this.clearLayers();
        const dots = stacksOf(map, this.markers.filter(isDot).reverse(), DOT_SPACING);
        const stacks = stacksOf(map, numbered.reverse(), isCrowded ? DOT_SPACING : SPACING);
        for (const sites of dots.reverse()) this.draw(sites, true).addTo(this);
        for (const sites of stacks.reverse()) this.draw(sites, isCrowded).addTo(this);
        map.labelled = isCrowded ? [] : stacks.map(([top]) => toLatLng(top.point));
        const wasOpen = map.fanned?.view === view && stacks.find((sites) => sites.some((s) => s.id === map.fanned.id));
        if (wasOpen?.length > 1) this.fanOut(wasOpen);
        else map.fanned = null;
      }
      map.fire("placed");
    },
    draw(sites, isCrowded, at = toLatLng(sites[0].point)) {
      const names = sites.slice(0, 6).map((site) => site.title);
      const lines = sites.length > 1 ? [`${sites.length} sites. Click to open.`, ...names] : names;
      return new SiteMarker(at, { sites, isCrowded, radius: STACK_RADIUS, weight: 0, bubblingMouseEvents: false })
        .bindTooltip(() => textLines(lines))
        .on("click", (event) => (sites.length > 1 ? this.open(sites) : this.pick(sites[0], at, event)));
    },
    pick(site, at, { originalEvent }) {
      if (this._map.listens("sitepick")) this._map.fire("sitepick", { site, originalEvent });
      else this._map.openPopup(textLines([site.title, ...site.details]), at, { maxHeight: 220 });
    },
    open(sites) {
      const [map, bounds] = [this._map, L.latLngBounds(sites.map((site) => toLatLng(site.point)))];
      const zoom = Math.min(map.getBoundsZoom(bounds, false, L.point(120, 120)), map.getMaxZoom() - 2);
      if (sites.length > MOST_FANNED && zoom > map.getZoom()) return map.setView(bounds.getCenter(), zoom);
      const reach = this.fanOut(sites);
      map.panInside(toLatLng(sites[0].point), { paddingTopLeft: [reach, reach + 44], paddingBottomRight: [reach, reach] });
    },
    // Returns the fan's radius. The map remembers it, so that it stays open over a redraw.
    fanOut(sites) {
      this.closeFan();
      const [map, centre, offsets] = [this._map, toLatLng(sites[0].point), fanOffsets(sites.length)];
      const radius = offsets.at(-1).distanceTo([0, 0]) + RADIUS + 6;
      const fillColor = getComputedStyle(map.getContainer()).getPropertyValue("--panel");
      const disc = { radius, fillColor, fillOpacity: 0.94, color: "#7c8794", weight: 1, bubblingMouseEvents: false };
      this.fan = L.layerGroup([L.circleMarker(centre, disc).on("click", () => this.closeFan())]).addTo(this);
      const inOrder = sites.toSorted((a, b) => a.van.localeCompare(b.van) || a.number - b.number || a.id.localeCompare(b.id));
      inOrder.forEach((site, index) => {
        const at = map.unproject(map.project(centre).add(offsets[index]));
        L.polyline([centre, at], { color: site.colour, weight: 1, interactive: false }).addTo(this.fan);
        this.draw([site], false, at).addTo(this.fan);
      });
      map.fanned = { id: sites[0].id, view: this.view };
      return radius;
    },
    closeFan() {
      if (this.fan) this.removeLayer(this.fan);
      this.fan = this._map.fanned = null;
    },
    // The markers as they are drawn, the topmost first.
    drawn() {
      const layers = this.getLayers().flatMap((layer) => layer.getLayers?.() ?? [layer]);
      return layers.filter((layer) => layer.options.sites).reverse();
    },
    // The sites of the marker at a point of the map's frame.
    at(point) {
      const isNear = (marker) => this._map.latLngToContainerPoint(marker.getLatLng()).distanceTo(point) <= STACK_RADIUS;
      return this.drawn().find(isNear)?.options.sites ?? [];
    },
  });

  return { Sites, textLines, traceSymbol };
})());
