// The route board. Names are only ever set with textContent or as an attribute.
const PADLOCK =
  '<svg viewBox="0 0 10 12"><path d="M3 5V3.5a2 2 0 0 1 4 0V5" fill="none" stroke="currentColor" stroke-width="1.3"/>' +
  '<rect x="1" y="5" width="8" height="6" rx="1" fill="currentColor"/></svg>';

function add(parent, className, text = "") {
  return parent.appendChild(Object.assign(document.createElement("div"), { className, textContent: text }));
}

function addPadlock(parent, title) {
  Object.assign(add(parent, "padlock"), { innerHTML: PADLOCK, title });
}

function asButton(element) {
  return Object.assign(element, { role: "button", tabIndex: 0 });
}

function drawCard(list, column, card, selection) {
  const element = asButton(add(list, "card"));
  element.spot = { id: card.id, vehicle: column.vehicle, index: card.index };
  element.title = [card.label, card.ties, card.fault].filter(Boolean).join("\n");
  element.draggable = true;
  element.dataset.id = card.id;
  element.classList.toggle("broken", Boolean(card.fault && column.vehicle));
  element.classList.toggle("selected", selection.has(card.id));
  add(element, "mark", card.mark);
  add(element, "label", card.label);
  if (card.ties && !column.is_locked) addPadlock(element, card.ties);
  add(element, "time", card.time);
}

function drawColumn(column, chosenVan, selection) {
  const element = Object.assign(document.createElement("div"), { className: "column", vehicle: column.vehicle });
  element.dataset.van = column.vehicle ?? "";
  element.style.setProperty("--van", column.colour);
  element.classList.toggle("tray", !column.vehicle);
  element.classList.toggle("empty", !column.cards.length);
  element.classList.toggle("chosen", Boolean(chosenVan) && column.vehicle === chosenVan);
  const head = add(element, "head");
  if (column.vehicle) asButton(head).title = column.vehicle;
  const name = add(head, "name");
  add(name, "label", column.vehicle ?? "Unserved");
  if (column.is_locked) addPadlock(name, "Locked");
  add(head, "figures", column.figures);
  const list = add(element, "cards");
  for (const fault of column.faults) add(head, "fault", fault).title = fault;
  for (const card of column.cards) drawCard(list, column, card, selection);
  return element;
}

// Only the columns that differ are drawn again, and they keep their place in the scroll.
function draw(board, { columns, van, selected }) {
  const selection = new Set(selected);
  const drawn = new Map([...board.children].map((element) => [element.vehicle, element]));
  columns.forEach((column, position) => {
    const old = drawn.get(column.vehicle);
    const content = JSON.stringify([column, column.vehicle === van, column.cards.filter((c) => selection.has(c.id))]);
    const element = old?.content === content ? old : drawColumn(column, van, selection);
    element.content = content;
    drawn.delete(column.vehicle);
    if (board.children[position] === element) return;
    const scrolled = old?.lastChild.scrollTop ?? 0;
    board.insertBefore(element, board.children[position] ?? null);
    if (old !== element) old?.remove();
    element.lastChild.scrollTop = scrolled;
  });
  drawn.forEach((element) => element.remove());

  const subject = JSON.stringify([van, selected]);
  if (subject !== board.subject) {
    const wanted = board.querySelector(".selected") ?? board.querySelector(".chosen");
    wanted?.scrollIntoView({ block: "nearest", inline: "nearest" });
  }
  board.subject = subject;
}

// The card before which a drop would land, if any, and its column.
function placeUnder({ target, clientY }) {
  const column = target.closest?.(".column");
  const isBelow = (card) => card.getBoundingClientRect().top + card.offsetHeight / 2 > clientY;
  const isOnHead = target.closest?.(".head");
  return { column, next: isOnHead ? null : [...(column?.lastChild.children ?? [])].find(isBelow), isOnHead };
}

function listen(board) {
  let dragged = null;
  const clearMarks = () => board.querySelectorAll(".before, .over").forEach((e) => e.classList.remove("before", "over"));
  const choose = ({ target }) => {
    const card = target.closest(".card");
    if (card) board.send({ kind: "select", spot: card.spot });
    else if (target.closest(".head[role]")) board.send({ kind: "van", vehicle: target.closest(".column").vehicle });
  };
  board.onclick = choose;
  board.onkeydown = (event) => event.key === "Enter" && choose(event);
  board.ondragstart = (event) => {
    dragged = event.target.closest?.(".card");
    if (!dragged || board.ariaBusy === "true") return event.preventDefault();
    event.dataTransfer.effectAllowed = "move";
    event.dataTransfer.setData("application/x-cashroute", "stop");
  };
  board.ondragover = (event) => {
    const { column, next } = placeUnder(event);
    if (!dragged || !column) return;
    event.preventDefault();
    clearMarks();
    (next ?? column).classList.add(next ? "before" : "over");
  };
  board.ondragend = () => {
    dragged = null;
    clearMarks();
  };
  board.ondrop = (event) => {
    const { column, next, isOnHead } = placeUnder(event);
    if (!dragged || !column) return;
    event.preventDefault();
    const index = isOnHead ? null : (next?.spot.index ?? column.lastChild.children.length + 1);
    board.ariaBusy = "true";
    dragged.classList.add("sent");
    dragged.closest(".column").content = null;
    board.send({ kind: "drop", spot: dragged.spot, vehicle: column.vehicle, index });
  };
}

export default function ({ parentElement, data, setTriggerValue }) {
  const board = parentElement.querySelector(".board");
  if (!board.send) listen(board);
  board.send = (event) => setTriggerValue("event", { ...event, step: data.step });
  board.style.height = `${data.height}px`;
  board.dataset.step = data.step;
  board.ariaBusy = "false";
  draw(board, data);
}
