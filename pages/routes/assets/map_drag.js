// Dragging stops onto another route. The page prices the move while the pointer is over it.
cashroute.addDragging = (map) => {
  const [LEAST_MOVE, REACH] = [6, 18]; // pixels
  const TRAY = ""; // in place of a van
  const { send, textLines, toLatLng } = cashroute;
  const frame = map.getContainer();
  const pixelOf = (point) => map.latLngToContainerPoint(toLatLng(point));
  let drag = null;

  function press(event) {
    if (map.tool || event.button || event.target.closest(".leaflet-control")) return;
    const from = map.mouseEventToContainerPoint(event);
    const [site, ...stacked] = map.sites.at(from);
    // A finger pans the map, and so does a drag on a stack, unless it is on what is selected.
    if (!site || !(site.is_selected || (!stacked.length && event.pointerType !== "touch"))) return;
    const stops = (site.is_selected ? map.selected : [site]).filter((each) => each.van || each.is_flagged);
    if (!stops.length || site.kind === "depot") return;
    map.dragging.disable();
    drag = { stops, ids: stops.map((stop) => stop.id), from, prices: new Map() };
  }

  function begin(event) {
    const isElsewhere = (van) => drag.stops.some((stop) => stop.van !== van);
    const routes = map.paths.filter((path) => path.van);
    drag.routes = routes.map((path) => ({ ...path, pixels: path.legs.flat().map(pixelOf), isOwn: !isElsewhere(path.van) }));
    map.sites.closeFan();
    drag.lines = L.layerGroup().addTo(map);
    drag.label = L.DomUtil.create("div", "panel offer", frame);
    drag.bins = L.DomUtil.create("div", "bins", frame);
    for (const van of [...map.idle, TRAY].filter(isElsewhere)) {
      Object.assign(L.DomUtil.create("div", "", drag.bins), { van, textContent: van ? `${van}, idle` : "Unserved" });
    }
    frame.classList.add("dragging");
    frame.setPointerCapture(event.pointerId);
  }

  // The van of the bin or of the route under the pointer. Undefined if there is none, and also
  // where the drag began or on the stops' own route, so that a slip of the hand moves nothing.
  function vanUnder(event, at) {
    const bin = document.elementsFromPoint(event.clientX, event.clientY).find((each) => each.parentNode === drag.bins);
    if (bin) return bin.van;
    if (at.distanceTo(drag.from) < REACH) return undefined;
    const away = ({ pixels }) =>
      pixels.reduce((least, to, n) => Math.min(least, L.LineUtil.pointToSegmentDistance(at, pixels[n - 1] ?? to, to)), REACH);
    const [stop] = map.sites.at(at);
    const nearest = drag.routes.map((route) => [route.van === stop?.van ? -1 : away(route), route]);
    const [distance, route] = nearest.sort(([a], [b]) => a - b)[0] ?? [];
    return distance < REACH && !route.isOwn ? route.van : undefined;
  }

  function showOffer() {
    const { van, stops, prices, label } = drag;
    const what = stops.length > 1 ? `${stops.length} stops` : stops[0].title;
    const price = prices.get(van);
    const offer = van === undefined ? "Drop on another route" : (price?.text ?? `${van || "Unserved"}: …`);
    label.replaceChildren(textLines([what, offer]));
    if (price?.fault) L.DomUtil.create("div", "fault", label).textContent = price.fault;
  }

  function askPrice() {
    const { van, ids, prices } = drag;
    if (van === undefined || prices.has(van)) return;
    parent.dispatchEvent(new CustomEvent("cashroute:price", { detail: { ids, van, answer } }));
  }

  function answer(price) {
    if (!drag?.label || String(price.ids) !== String(drag.ids)) return;
    drag.prices.set(price.van, price);
    showOffer();
  }

  function follow(event) {
    if (!drag) return;
    const at = map.mouseEventToContainerPoint(event);
    if (!drag.label && at.distanceTo(drag.from) < LEAST_MOVE) return;
    if (!drag.label) begin(event);
    const van = vanUnder(event, at);
    if (van !== drag.van) {
      drag.van = van;
      for (const bin of drag.bins.children) bin.classList.toggle("over", bin.van === van);
      askPrice();
    }
    const [route, style] = [drag.routes.find((each) => each.van === van), { interactive: false }];
    const tethers = drag.stops.map((stop) => [toLatLng(stop.point), map.containerPointToLatLng(at)]);
    drag.lines.clearLayers();
    if (route) L.polyline(route.legs.flat().map(toLatLng), { ...style, color: route.colour, weight: 9, opacity: 0.4 }).addTo(drag.lines);
    L.polyline(tethers, { ...style, color: route?.colour ?? "#7c8794", weight: 2, dashArray: "5 5" }).addTo(drag.lines);
    showOffer();
  }

  function end() {
    if (!drag) return;
    for (const part of [drag.lines, drag.label, drag.bins]) part?.remove();
    frame.classList.remove("dragging");
    map.dragging.enable();
    drag = null;
  }

  function drop() {
    if (drag?.label) cashroute.swallowClick();
    if (drag?.van !== undefined) send({ kind: "drop", ids: drag.ids, van: drag.van });
    end();
  }

  function cancel(event) {
    if (event.key !== "Escape" || !drag) return;
    event.stopPropagation();
    end();
  }

  frame.addEventListener("pointerdown", press, true);
  frame.addEventListener("pointermove", follow);
  frame.addEventListener("pointerup", drop);
  frame.addEventListener("pointercancel", end);
  addEventListener("keydown", cancel, true);
};
