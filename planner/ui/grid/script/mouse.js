// Selecting with a mouse or a finger. A tap comes as a mouse's press, and a swipe does not.

const DRAG_SCROLL_MS = 60;

function pressMouse(sheet, event, isTouch) {
  event.preventDefault(); // the input keeps the focus
  const cell = event.target.closest(".cell");
  if (!cell || event.button !== 0) return;
  const [rowAt, columnAt] = sheet.view.cellAt(event);
  const place = sheet.placeAt(rowAt, columnAt);
  const wasCursor = sheet.hasFocus && cell.id === "cursor";
  const [isGutter, isHeader] = [cell.matches(".gutter"), cell.matches(".header *")];
  sheet.commitEntry();
  sheet.input.inputMode = isTouch ? "none" : "text"; // a first tap brings up no keyboard
  sheet.focus();
  if (!sheet.hasCells) return;
  if (isHeader && isGutter) return sheet.selectAll();
  if (isHeader) {
    const from = event.shiftKey ? sheet.cursor.columnAt : columnAt;
    return sheet.select(sheet.placeAt(0, from), sheet.placeAt(sheet.lastRowAt, columnAt));
  }
  if (wasCursor && !event.shiftKey && (isTouch || event.detail === 2)) {
    sheet.input.inputMode = "text";
    if (isTouch) sheet.input.blur(); // the keyboard comes only with a new focus
    sheet.focus();
    return sheet.beginEntry({ isInPlace: true });
  }
  const selectTo = (from, to) => {
    if (!isGutter) return sheet.select(from, to, { reveals: true });
    sheet.select(sheet.placeAt(from.rowAt, 0), sheet.placeAt(to.rowAt, Infinity), {
      isWholeRows: true,
    });
  };
  selectTo(event.shiftKey ? sheet.cursor : place, place);
  if (!isTouch) followDrag(sheet, event, selectTo, isGutter);
}

function followDrag(sheet, press, selectTo, isGutter) {
  const drag = new AbortController();
  let pointer = null;
  const follow = () => {
    if (!pointer || sheet.entry || !sheet.hasCells) return;
    const [rowAt, columnAt] = sheet.view.cellAt(pointer, sheet.cursor.columnAt > 0);
    if (isGutter) sheet.view.reveal(rowAt, 0);
    selectTo(sheet.cursor, sheet.placeAt(rowAt, columnAt));
  };
  const timer = setInterval(follow, DRAG_SCROLL_MS); // a pointer held past the edge scrolls on
  const end = () => (clearInterval(timer), drag.abort());
  const move = (event) => {
    if (!event.buttons) return end();
    const distance = Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY);
    if (pointer || distance > 4) pointer = event;
    follow();
  };
  addEventListener("mousemove", move, { signal: drag.signal });
  addEventListener("mouseup", end, { signal: drag.signal, capture: true });
}
