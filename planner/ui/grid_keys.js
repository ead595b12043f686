// Streamlit's grid fetches a cell's editor when it is first needed, and moves the focus to it and
// back a frame late. A key pressed in between starts the cell afresh or goes nowhere, so that 120
// becomes 20. This holds such keys back, and plays them once the focus has arrived.
(() => {
  if (window.gridKeys) return;
  window.gridKeys = true;

  const PATIENCE_MS = { editor: 5000, grid: 2000 };
  const held = [];
  let awaited = null;
  let deadline = 0;

  const placeOf = (element) => {
    if (element?.closest?.(".gdg-clip-region")) return "editor";
    return element?.closest?.('[data-testid="data-grid-canvas"]') ? "grid" : null;
  };
  const isEditable = (grid) =>
    grid.closest("canvas").querySelector('[aria-selected="true"][aria-readonly="true"]') === null;

  // An editor that is opened again before it has gone never saves.
  const hasArrived = () =>
    placeOf(document.activeElement) === awaited &&
    (awaited === "editor" || document.querySelector(".gdg-clip-region") === null);

  const closesEditor = ({ key, shiftKey }) =>
    key === "Tab" || key === "Escape" || (key === "Enter" && !shiftKey);

  function noteMove(target, event) {
    const place = placeOf(target);
    if (place === "grid" && /^\S$/u.test(event.key) && isEditable(target)) awaited = "editor";
    if (place === "editor" && closesEditor(event)) awaited = "grid";
    if (awaited === null) return;
    deadline = performance.now() + PATIENCE_MS[awaited];
    setTimeout(playWhenReady);
  }

  function playWhenReady() {
    if (awaited === null) return;
    if (!hasArrived() && performance.now() < deadline) {
      setTimeout(playWhenReady, 5);
    } else if (held.length === 0) {
      awaited = null;
    } else {
      play(held.shift());
    }
  }

  function play({ key, code, keyCode, shiftKey }) {
    const target = document.activeElement;
    const isText = placeOf(target) === "editor";
    if (isText && key.length === 1) document.execCommand("insertText", false, key);
    else if (isText && key === "Backspace") document.execCommand("delete");
    else {
      const options = { key, code, keyCode, shiftKey, bubbles: true, cancelable: true };
      target.dispatchEvent(new KeyboardEvent("keydown", options));
    }
    awaited = null;
    noteMove(target, { key, shiftKey });
    if (awaited === null) {
      // The next key waits until the grid has drawn what this one did.
      awaited = placeOf(target) ?? "grid";
      deadline = performance.now() + PATIENCE_MS.grid;
      requestAnimationFrame(() => setTimeout(playWhenReady));
    }
  }

  window.addEventListener("keydown", (event) => {
    if (!event.isTrusted || event.isComposing || event.ctrlKey || event.metaKey) return;
    if (awaited === null) {
      noteMove(event.target, event);
    } else if (event.key !== "Shift") {
      held.push(event);
      event.preventDefault();
      event.stopImmediatePropagation();
    }
  }, true);

  // The editor sets a timer at every key it hears. If Enter overtakes the last one, as on a busy
  // computer, that timer closes the editor without saving. So it hears only the keys that close it.
  window.addEventListener("keydown", (event) => {
    const isText = event.target.matches?.(".gdg-clip-region textarea");
    if (isText && !closesEditor(event)) event.stopPropagation();
  }, true);

  window.addEventListener("pointerdown", () => {
    held.length = 0;
    awaited = null;
  }, true);
})();
