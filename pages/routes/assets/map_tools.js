// The editor's buttons on the map. What the planner does with them goes back to the page.
// The time makes two like events differ, or the page would not hear of the second.
cashroute.send = (event) => window.Streamlit.setComponentValue({ ...event, at: Date.now() });

cashroute.addTools = (map, base64) => {
  const TOOLS = {
    add: ["Add a stop", "Click where the new stop is, or press Enter for the centre"],
    area: ["Select an area", "Drag a box round the stops"],
    correct: ["Correct position", "Click where it really is, or press Enter for the centre"],
  };
  const { send, toLatLng } = cashroute;
  const frame = map.getContainer();
  const buttons = {};
  const shading = Object.assign(L.DomUtil.create("button"), { textContent: `Shade by ${cashroute.decode(base64).load}` });
  const addsTo = (event) => event.ctrlKey || event.metaKey || event.shiftKey;
  let box = null;

  function take(name) {
    map.tool = name;
    box?.remove();
    box = null;
    frame.dataset.tool = name ?? "";
    map.dragging[name === "area" ? "disable" : "enable"]();
    for (const [each, button] of Object.entries(buttons)) {
      button.ariaPressed = String(each === name);
      button.textContent = TOOLS[each][each === name ? 1 : 0];
      button.hidden = name ? each !== name : each === "correct" && !map.chosen;
    }
    shading.ariaPressed = String(map.isShaded);
    shading.hidden = Boolean(name || map.chosen);
  }

  function use(latlng) {
    const { lng, lat } = map.wrapLatLng(latlng);
    const point = [lng, lat].map((value) => Number(value.toFixed(6)));
    if (map.tool !== "area") send({ kind: map.tool, id: map.chosen?.id, point });
    take(null);
  }

  function selectArea(bounds, event) {
    const inside = map.markers.filter((site) => (site.is_selected && addsTo(event)) || bounds.contains(toLatLng(site.point)));
    send({ kind: "area", ids: inside.map((site) => site.id) });
    cashroute.swallowClick();
    take(null);
  }

  const bar = L.control({ position: "topleft" });
  bar.onAdd = () => {
    const row = L.DomUtil.create("div", "tools");
    L.DomEvent.disableClickPropagation(row);
    for (const name of Object.keys(TOOLS)) {
      buttons[name] = L.DomUtil.create("button", "", row);
      buttons[name].onclick = () => {
        take(map.tool === name ? null : name);
        if (map.tool) frame.focus({ preventScroll: true }); // so that the arrow keys pan
      };
    }
    shading.onclick = () => send({ kind: "shade" });
    row.append(shading);
    return row;
  };
  bar.addTo(map);
  map.boxZoom.disable(); // Shift adds to the selection

  map.on("scene", () => box || take(map.tool === "correct" && !map.chosen ? null : map.tool));
  map.on("sitepick", ({ site, originalEvent }) => send({ kind: addsTo(originalEvent) ? "extend" : "select", id: site.id }));
  map.on("preclick", () => (map.wasFanned = Boolean(map.fanned)));
  map.on("click", ({ latlng }) => {
    if (map.tool) use(latlng);
    else if (map.selected.length && !map.wasFanned) send({ kind: "area", ids: [] });
  });

  const under = (event) => map.mouseEventToLatLng(event);
  frame.addEventListener("pointerdown", (event) => {
    if (map.tool !== "area" || event.target.closest(".leaflet-control")) return;
    const corner = under(event);
    box = L.rectangle([corner, corner], { corner, weight: 1.5, interactive: false }).addTo(map);
    frame.setPointerCapture(event.pointerId);
  });
  frame.addEventListener("pointermove", (event) => box?.setBounds([box.options.corner, under(event)]));
  frame.addEventListener("pointerup", (event) => box && selectArea(box.getBounds(), event));

  // The page's shortcuts do not reach into this frame by themselves.
  document.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && map.tool && event.target === frame) use(map.getCenter());
    else if (event.key === "Escape" && map.tool) take(null);
    else if (event.key === "Escape" && map.fanned) map.sites.closeFan();
    else if (!parent.dispatchEvent(new KeyboardEvent("keydown", event))) event.preventDefault();
  });
  cashroute.addDragging(map);
};

// The click that ends a drag is none on what lies under it.
cashroute.swallowClick = () => {
  const swallow = (event) => event.stopPropagation();
  addEventListener("click", swallow, true);
  setTimeout(() => removeEventListener("click", swallow, true));
};
