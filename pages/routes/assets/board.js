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

function asButton(element, isPressed, tabIndex) {
  return Object.assign(element, { role: "button", ariaPressed: String(isPressed), tabIndex });
}

function drawCard(list, column, card, selection) {
  // Tab goes from column to column, and the arrow keys go from card to card.
  const element = asButton(add(list, "card"), selection.has(card.id), list.children.length > 1 ? -1 : 0);
  element.spot = { id: card.id, vehicle: column.vehicle, index: card.index };
  element.title = [card.label, card.time, card.ties, card.by_hand, card.fault].filter(Boolean).join("\n");
  element.draggable = true;
  element.dataset.id = card.id;
  element.classList.toggle("broken", Boolean(card.fault && column.vehicle));
  element.classList.toggle("selected", selection.has(card.id));
  add(element, "mark", card.mark);
  // A number at the end is what tells one bank's ATMs apart, so a long name is cut before it.
  const [, name, number] = card.label.match(/^(.*?)(\s\S{0,4}\d\)?)?$/s);
  const label = add(element, "title");
  add(label, "label", name);
  if (number) add(label, "number", number);
  if (card.by_hand) add(element, "by-hand", "◆");
  if (card.ties && !column.is_locked) addPadlock(element, card.ties);
  add(element, "time", card.time);
}

function drawColumn(column, chosenVan, selection) {
  const element = Object.assign(document.createElement("div"), { className: "column", vehicle: column.vehicle });
  Object.assign(element, { role: "group", ariaLabel: column.vehicle ?? "Unserved" });
  element.dataset.van = column.vehicle ?? "";
  element.style.setProperty("--van", column.colour);
  element.classList.toggle("tray", !column.vehicle);
  element.classList.toggle("empty", !column.cards.length);
  element.classList.toggle("chosen", Boolean(chosenVan) && column.vehicle === chosenVan);
  const head = add(element, "head");
  if (column.vehicle) asButton(head, column.vehicle === chosenVan, 0).title = column.vehicle;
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
  const focused = board.getRootNode().activeElement;
  const [focusedId, focusedVan] = [focused?.dataset.id, focused?.closest(".column")?.vehicle];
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
  if (focused && !focused.isConnected) {
    const own = [...board.children].find((column) => column.vehicle === focusedVan);
    const cards = [own, board].flatMap((within) => [...(within?.querySelectorAll(".card") ?? [])]);
    (cards.find((card) => card.dataset.id === focusedId) ?? own?.firstChild)?.focus();
  }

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

// Sends a card to a van: before the visit at `index` or, with none, to the best place there.
function move(board, card, vehicle, index) {
  if (board.ariaBusy === "true") return;
  board.ariaBusy = "true";
  card.classList.add("sent");
  card.closest(".column").content = null;
  board.send({ kind: "drop", spot: card.spot, vehicle, index });
}

// Ctrl adds a card to the selection, and Shift all those from the last one that was clicked.
function choose(board, { target, ctrlKey, metaKey, shiftKey, key }) {
  const card = target.closest(".card");
  if (!card) {
    if (target.closest(".head[role]")) board.send({ kind: "van", vehicle: target.closest(".column").vehicle });
    return;
  }
  const ids = [...card.parentNode.children].map((each) => each.dataset.id);
  const [first, last] = [board.lastChosen, card.dataset.id].map((id) => ids.indexOf(id)).sort((a, b) => a - b);
  if (shiftKey && first >= 0) board.send({ kind: "extend", ids: ids.slice(first, last + 1) });
  else if (ctrlKey || metaKey || shiftKey || key === " ") board.send({ kind: "extend", ids: [card.dataset.id] });
  else board.send({ kind: "select", spot: card.spot });
  board.lastChosen = card.dataset.id;
}

const ARROWS = { ArrowUp: [0, -1], ArrowDown: [0, 1], ArrowLeft: [-1, 0], ArrowRight: [1, 0] };

// An arrow key goes to the next card. With Shift, it takes the card along.
function step(board, { target, key, shiftKey }) {
  const [[across, down], column, card] = [ARROWS[key], target.closest(".column"), target.closest(".card")];
  const rowsOf = (each) => [...each.querySelectorAll("[role=button]")];
  const [columns, row] = [[...board.children], rowsOf(column).indexOf(target)];
  const onward = across < 0 ? columns.slice(0, columns.indexOf(column)).reverse() : columns.slice(columns.indexOf(column) + 1);
  const next = across ? onward.find((each) => shiftKey || rowsOf(each).length) : column;
  if (!next) return;
  const neighbour = rowsOf(next)[Math.min(row + down, rowsOf(next).length - 1)];
  if (!shiftKey) neighbour?.focus();
  else if (card && across) move(board, card, next.vehicle, null);
  else if (card && neighbour?.spot && neighbour !== card) move(board, card, column.vehicle, neighbour.spot.index + (down > 0));
}

function listen(board) {
  let dragged = null;
  const clearMarks = () => board.querySelectorAll(".before, .over").forEach((e) => e.classList.remove("before", "over"));
  board.onclick = (event) => choose(board, event);
  board.onkeydown = (event) => {
    if (!event.target.matches("[role=button]") || event.altKey) return;
    if (event.key in ARROWS) step(board, event);
    else if (event.key === "Enter" || event.key === " ") choose(board, event);
    else if (event.key === "Delete" && event.target.spot) move(board, event.target, null, null);
    else return;
    event.preventDefault();
  };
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
    move(board, dragged, column.vehicle, index);
  };
}

export default function ({ parentElement, data, setTriggerValue }) {
  const board = parentElement.querySelector(".board");
  if (!board.send) listen(board);
  board.send = (event) => setTriggerValue("event", { ...event, step: data.step });
  board.style.setProperty("--taken", `${data.taken}px`);
  board.classList.toggle("whole", !data.taken);
  board.dataset.step = data.step;
  board.ariaBusy = "false";
  draw(board, data);
}
