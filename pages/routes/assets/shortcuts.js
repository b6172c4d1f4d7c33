// The page's keyboard shortcuts. Each presses a button, so it does nothing while that is disabled.
const [SETTLING_MS, PATIENCE_MS] = [200, 10_000];
const press = (key) => document.querySelector(`.st-key-${key} button`)?.click();
const searchBox = () => document.querySelector(".st-key-search input");

// Streamlit draws an open menu at the end of the page, where Tab would come last of all.
function stepInMenu(menu, { key, shiftKey, target }) {
  const isOnButton = target.matches?.("button") || !menu.contains(target);
  const step = { Tab: shiftKey ? -1 : 1, ArrowDown: isOnButton && 1, ArrowUp: isOnButton && -1 }[key];
  const controls = [...menu.querySelectorAll("button, input, summary")].filter(
    (control) => control.tabIndex >= 0 && !control.disabled && control.checkVisibility(),
  );
  const at = controls.indexOf(target);
  if (!step || (key === "Tab" && at >= 0 && controls[at + step])) return null;
  return () => controls.at(at < 0 ? Math.min(step, 0) : (at + step) % controls.length)?.focus();
}

function actionOf({ key, code, ctrlKey, metaKey, altKey, shiftKey, target }) {
  const isTyping = target.matches?.("textarea, input:not([type=checkbox], [type=radio], [role=combobox])");
  if (document.querySelector("[role=dialog], [role=listbox]")) return null; // those have their own keys
  if (isTyping && target !== searchBox()) return null;
  if (key === "Escape") return () => press("deselect");
  if (isTyping && target.value) return null; // in the search box, the keys are the text's
  if (key === "/") return () => searchBox()?.select();
  if (!(ctrlKey || metaKey) || altKey) return null; // AltGr comes as Ctrl and Alt
  const letter = /^[a-z]$/i.test(key) ? key.toLowerCase() : code.replace("Key", "").toLowerCase();
  if (letter === "y" || (letter === "z" && shiftKey)) return () => press("Redo");
  return letter === "z" ? () => press("Undo") : null;
}

// An edit redraws the buttons, which drops the focus. It goes back to the first action.
function keepFocus(button) {
  const watch = setInterval(() => {
    if (button.isConnected || !document.querySelector("[data-test-script-state=notRunning]")) return;
    clearInterval(watch);
    if (document.activeElement === document.body) (document.querySelector(".st-key-selection button") ?? searchBox())?.focus();
  }, SETTLING_MS);
  setTimeout(() => clearInterval(watch), PATIENCE_MS);
}

function handle(event) {
  const isPress = ["Enter", " "].includes(event.key);
  if (isPress && event.target.matches?.(":is(.st-key-actions, [data-testid=stPopoverBody]) button")) keepFocus(event.target);
  const menu = document.querySelector("[data-testid=stPopoverBody]");
  const action = menu ? stepInMenu(menu, event) : actionOf(event);
  if (!action) return;
  event.preventDefault();
  action();
}

export default function () {
  addEventListener("keydown", handle, true);
  return () => removeEventListener("keydown", handle, true);
}
