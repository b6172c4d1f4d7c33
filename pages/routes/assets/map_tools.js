// The editor's buttons on the map. What the planner does with them goes back to the page.
window.cashroute.addTools = (map) => {
  const TOOLS = {
    add: ["Add a stop", "Click where the new stop is"],
    area: ["Select an area", "Drag a box round the stops"],
    move: ["Move it", "Click its new position"],
  };
  const buttons = {};
  const shading = Object.assign(L.DomUtil.create("button"), { textContent: "Shade by cash" });
  let tool = null;
  let box = null;
  let isSwallowingClick = false;

  // The time makes two like events differ, or the page would not hear of the second.
  const send = (event) => window.Streamlit.setComponentValue({ ...event, at: Date.now() });
  const pointOf = (latlng) => {
    const { lng, lat } = map.wrapLatLng(latlng);
    return [lng, lat].map((value) => Number(value.toFixed(6)));
  };

  function take(name) {
    tool = name;
    box?.remove();
    box = null;
    map.getContainer().classList.toggle("with-tool", Boolean(tool));
    map.dragging[tool === "area" ? "disable" : "enable"]();
    for (const [each, button] of Object.entries(buttons)) {
      button.ariaPressed = String(each === tool);
      button.textContent = TOOLS[each][each === tool ? 1 : 0];
      button.hidden = tool ? each !== tool : each === "move" && !map.chosen;
    }
    shading.ariaPressed = String(map.isShaded);
    shading.hidden = Boolean(tool || map.chosen);
  }

  function use(latlng) {
    if (tool === "add") send({ kind: "add", point: pointOf(latlng) });
    if (tool === "move") send({ kind: "move", id: map.chosen.id, point: pointOf(latlng) });
    take(null);
  }

  function selectArea(bounds) {
    const inside = map.markers.filter(({ point: [x, y] }) => bounds.contains([y, x]));
    send({ kind: "area", ids: inside.map((site) => site.id) });
    isSwallowingClick = true;
    setTimeout(() => (isSwallowingClick = false));
    take(null);
  }

  const bar = L.control({ position: "topleft" });
  bar.onAdd = () => {
    const row = L.DomUtil.create("div", "tools");
    L.DomEvent.disableClickPropagation(row);
    for (const name of Object.keys(TOOLS)) {
      buttons[name] = L.DomUtil.create("button", "", row);
      buttons[name].onclick = () => take(tool === name ? null : name);
    }
    shading.onclick = () => send({ kind: "shade" });
    row.append(shading);
    return row;
  };
  bar.addTo(map);

  map.on("scene", () => take(tool === "move" && !map.chosen ? null : tool));
  map.on("sitepick", ({ sites }) => {
    if (isSwallowingClick) return;
    if (tool) return use(L.latLng(sites[0].point[1], sites[0].point[0]));
    // The chosen site lies on top, so another click goes on to the next one under it.
    const ids = sites.map((site) => site.id);
    const ring = ids.includes(map.chosen?.id) ? ids.toSorted() : ids;
    send({ kind: "select", id: ring[(ring.indexOf(map.chosen?.id) + 1) % ring.length] });
  });
  map.on("click", ({ latlng }) => {
    if (isSwallowingClick) return;
    if (tool) use(latlng);
    else if (map.markers.some((site) => site.is_selected)) send({ kind: "area", ids: [] });
  });

  const frame = map.getContainer();
  const under = (event) => map.mouseEventToLatLng(event);
  frame.addEventListener("pointerdown", (event) => {
    if (tool !== "area" || event.target.closest(".leaflet-control")) return;
    const corner = under(event);
    box = L.rectangle([corner, corner], { corner, weight: 1.5, interactive: false }).addTo(map);
    frame.setPointerCapture(event.pointerId);
  });
  frame.addEventListener("pointermove", (event) => box?.setBounds([box.options.corner, under(event)]));
  frame.addEventListener("pointerup", () => box && selectArea(box.getBounds()));
  document.addEventListener("keydown", ({ key }) => key === "Escape" && take(null));
};
