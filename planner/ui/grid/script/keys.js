// The keys, as in Excel.

const ARROWS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

/** Returns whether the key was used. One that was not goes to the input, and may begin an entry. */
function pressKey(sheet, event) {
  if (event.isComposing || event.keyCode === 229 || event.altKey) return false; // 229 is an IME's
  const { key, shiftKey } = event;
  const isCommand = event.ctrlKey || event.metaKey;
  if (isCommand && pressShortcut(sheet, event)) return true;
  if (!sheet.hasCells) return false;
  if (key === "Tab") return !isCommand && pressTab(sheet, shiftKey ? -1 : 1);
  if (key === "Enter") pressEnter(sheet, shiftKey ? -1 : 1);
  else if (key === "F2") sheet.beginEntry({ isInPlace: true });
  else if (key === "Escape" && sheet.entry) sheet.closeEntry();
  else if (sheet.entry?.isInPlace) return false;
  else if (key === "Delete" || key === "Backspace") {
    if (sheet.entry) return false;
    if (sheet.selection.isWholeRows && sheet.table.canAddRows) sheet.deleteRows();
    else sheet.clear();
  } else return pressMove(sheet, event, isCommand);
  return true;
}

function pressShortcut(sheet, { key, code, shiftKey }) {
  // On a keyboard without Latin letters, the key's place counts.
  const letter = /^[^\x00-\x7f]$/.test(key) ? code.replace("Key", "") : key;
  const shortcut = letter?.toLowerCase();
  if (shortcut === "z" && !shiftKey) sheet.entry ? sheet.closeEntry() : sheet.step("undo");
  else if (sheet.entry) return false;
  else if (shortcut === "y" || shortcut === "z") sheet.step("redo");
  else if (shortcut === "a" && sheet.hasCells) sheet.selectAll();
  else return false;
  return true;
}

function pressTab(sheet, step) {
  sheet.commitEntry();
  const { rows, columns } = sheet.table;
  const { rowAt, columnAt } = sheet.cursor;
  const next = rowAt * columns.length + columnAt + step;
  if (next < 0 || next >= rows.length * columns.length) return false; // the focus leaves the grid
  const start = sheet.tabStart ?? columns[columnAt].id;
  sheet.moveTo(Math.floor(next / columns.length), next % columns.length);
  if (sheet.cursor.rowAt === rowAt) sheet.tabStart = start;
  return true;
}

function pressEnter(sheet, step) {
  sheet.commitEntry();
  const { rowAt, columnAt } = sheet.cursor;
  sheet.moveTo(rowAt + step, sheet.table.columnAt.get(sheet.tabStart) ?? columnAt);
}

function pressMove(sheet, { key, shiftKey }, isCommand) {
  if (!(key in ARROWS) && !["Home", "End", "PageUp", "PageDown"].includes(key)) return false;
  sheet.commitEntry();
  const { table, view } = sheet;
  let { rowAt, columnAt } = shiftKey ? sheet.corner : sheet.cursor;
  if (key === "Home") [rowAt, columnAt] = [isCommand ? 0 : rowAt, 0];
  else if (key === "End") [rowAt, columnAt] = [isCommand ? sheet.lastRowAt : rowAt, Infinity];
  else if (key === "PageUp") rowAt -= view.rowsInView;
  else if (key === "PageDown") rowAt += view.rowsInView;
  else if (isCommand) [rowAt, columnAt] = edgeOfBlock(table, rowAt, columnAt, ARROWS[key]);
  else [rowAt, columnAt] = [rowAt + ARROWS[key][0], columnAt + ARROWS[key][1]];
  if (shiftKey) sheet.extendTo(rowAt, columnAt);
  else sheet.moveTo(rowAt, columnAt);
  return true;
}

/** The last filled cell of this run, or else the first of the next, or else the table's edge. */
function edgeOfBlock(table, rowAt, columnAt, [down, across]) {
  const place = (steps) => [rowAt + steps * down, columnAt + steps * across];
  const isFilled = (steps) => {
    const [row, column] = [table.rows[place(steps)[0]], table.columns[place(steps)[1]]];
    return row === undefined || !column ? null : table.text(row, column.id) !== "";
  };
  let steps = 1;
  if (isFilled(0) && isFilled(1)) while (isFilled(steps + 1)) steps += 1;
  else while (isFilled(steps) === false) steps += 1;
  return place(steps);
}
