// Streamlit's grid fetches a cell's editor when it is first needed, and moves the focus to it and
// back a frame late. A key pressed in between starts the cell afresh or goes nowhere, so that 120
// becomes 20. This holds such keys back, and plays them once the focus has arrived.
(() => {
  if (window.gridKeys) return;
  window.gridKeys = true;

  const PATIENCE_MS = { editor: 5000, grid: 2000 };
  const CANVAS = '[data-testid="data-grid-canvas"]';
  const GRID_KEY = /^(.|Enter|Tab|Arrow.+|Page.+|Home|End)$/u;
  const held = [];
  let awaited = null;
  let deadline = 0;
  let canvas = null;
  let hasPointerMoved = false;

  const placeOf = (element) => {
    if (element?.closest?.(".gdg-clip-region")) return "editor";
    return element?.closest?.(CANVAS) ? "grid" : null;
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
    if (awaited === null) awaitDrawing(placeOf(target) ?? "grid");
  }

  function awaitDrawing(place) {
    awaited = place;
    deadline = performance.now() + PATIENCE_MS.grid;
    requestAnimationFrame(() => setTimeout(playWhenReady));
  }

  function hold(event) {
    held.push(event);
    event.preventDefault();
    event.stopImmediatePropagation();
  }

  // While the mouse is off the grid, Streamlit drops the cursor at the first edit, and what is
  // typed after that goes nowhere. So the grid is told that the mouse is on its first row.
  function pointAtGrid() {
    const { left, top } = canvas.getBoundingClientRect();
    const options = { clientX: left + 5, clientY: top + 45, bubbles: true };
    canvas.dispatchEvent(new PointerEvent("pointermove", options));
    hasPointerMoved = false;
  }

  window.addEventListener("keydown", (event) => {
    if (!event.isTrusted || event.isComposing) return;
    const place = placeOf(event.target);
    const isShortcut = event.ctrlKey || event.metaKey;
    if (awaited !== null) {
      if (!isShortcut && event.key !== "Shift") hold(event);
    } else if (place && hasPointerMoved) {
      pointAtGrid();
      awaitDrawing(place);
      const needsCursor = place === "grid" ? GRID_KEY.test(event.key) : closesEditor(event);
      if (needsCursor && !isShortcut && !event.altKey) hold(event);
    } else if (!isShortcut) {
      noteMove(event.target, event);
    }
  }, true);

  // The editor sets a timer at every key it hears. If Enter overtakes the last one, as on a busy
  // computer, that timer closes the editor without saving. So it hears only the keys that close it.
  window.addEventListener("keydown", (event) => {
    const isText = event.target.matches?.(".gdg-clip-region textarea");
    if (isText && !closesEditor(event)) event.stopPropagation();
  }, true);

  window.addEventListener("focusin", (event) => {
    canvas = event.target.closest?.(CANVAS) ?? canvas;
  }, true);

  // The grid listens on the window, which this event reaches next.
  document.addEventListener("pointermove", (event) => {
    if (awaited === null) hasPointerMoved = true;
    else event.stopPropagation();
  });

  window.addEventListener("pointerdown", () => {
    held.length = 0;
    awaited = null;
  }, true);
})();
