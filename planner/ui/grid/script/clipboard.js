// Tab-separated text as Excel writes it, and where in a table it lands.

const MOST_NAMED = 5;

class PasteRefusal extends Error {}

function clipboardText(lines) {
  const quoted = (text) => (/[\t\r\n"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return lines.map((line) => `${line.map(quoted).join("\t")}\r\n`).join("");
}

function clipboardLines(text) {
  const whole = text.replace(/\r\n?/g, "\n").replace(/\n?$/, "\n");
  const lines = [[]];
  for (const [, quoted, plain, end] of whole.matchAll(/(?:"((?:[^"]|"")*)"|([^\t\n]*))([\t\n])/g)) {
    lines.at(-1).push(plain ?? quoted.replaceAll('""', '"'));
    if (end === "\n") lines.push([]);
  }
  return lines.slice(0, -1);
}

function named(texts) {
  const distinct = [...new Set(texts)].map((text) => `“${text.trim()}”`);
  const more = distinct.length > MOST_NAMED ? ` and ${distinct.length - MOST_NAMED} more` : "";
  return distinct.slice(0, MOST_NAMED).join(", ") + more;
}

function counted(count, noun) {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}

/** Returns a function that lists the things of a name. Case counts only where it tells apart. */
function finder(things, nameOf) {
  const alike = new Map();
  for (const thing of things) {
    const name = folded(nameOf(thing));
    if (!alike.has(name)) alike.set(name, []);
    alike.get(name).push(thing);
  }
  return (name) => {
    const found = alike.get(folded(name)) ?? [];
    const exact = found.filter((thing) => nameOf(thing).trim() === name.trim());
    return exact.length ? exact : found;
  };
}

/** The one thing that each name stands for. */
function matched(names, find, noun) {
  const unknown = names.filter((name) => !find(name).length);
  const seen = new Set();
  const repeated = names.filter((name) => {
    const found = find(name);
    const isRepeated = found.length > 1 || (found.length === 1 && seen.has(found[0]));
    seen.add(found[0]);
    return isRepeated;
  });
  const faults = [];
  if (unknown.length) faults.push(`no ${noun} is named ${named(unknown)}`);
  if (repeated.length) faults.push(`more than one ${noun} is named ${named(repeated)}`);
  if (faults.length) throw new PasteRefusal(faults.join("; "));
  return names.map((name) => find(name)[0]);
}

/** The columns that the first line names, or null if it is no header. */
function headedColumns(table, lines, left, findRow) {
  if (lines.length < 2) return null;
  const find = finder(table.columns, ({ label }) => label);
  const isLabel = (text) => text.trim() !== "" && find(text).length > 0;
  const isNumber = (text) => /^[-+]?[\d.,]+$/.test(text.trim());
  const [corner, ...others] = lines[0];
  const labels = lines[0].filter(isLabel);
  // Where columns are named 1, 2, 3, a line of figures can look like a header.
  const couldBeData = left > 0 || isNumber(corner) || findRow(corner).length > 0;
  if (!labels.length || (labels.every(isNumber) && couldBeData)) return null;
  // A header with a misspelt label is refused rather than pasted as data.
  const isMostlyLabels = labels.length > 1 && 2 * labels.length > lines[0].length;
  if (!others.every(isLabel) && (!isMostlyLabels || labels.every(isNumber))) return null;
  return matched([isLabel(corner) ? corner : table.columns[0].label, ...others], find, "column");
}

function rowsFrom(table, top, count) {
  const rows = table.rows.slice(top, top + count);
  if (rows.length < count && !table.canAddRows)
    throw new PasteRefusal(`it has ${counted(count, "row")}, with room for ${rows.length}`);
  const newRows = Array.from({ length: count - rows.length }, randomId);
  return [...rows, ...newRows];
}

/** Each is `[row id, column, text]`. */
function placedBlock(table, lines, top, left) {
  const [nameColumn] = table.columns;
  const findRow = finder(table.allRows, (row) => table.text(row, nameColumn.id));
  const headed = headedColumns(table, lines, left, findRow);
  let body = headed ? lines.slice(1) : lines;
  const width = body.reduce((most, line) => Math.max(most, line.length), 0);
  const columns = headed ?? table.columns.slice(left, left + width);
  if (columns.length < width)
    throw new PasteRefusal(`it has ${counted(width, "column")}, with room for ${columns.length}`);
  const nameAt = table.data.hasNamedRows ? columns.indexOf(nameColumn) : -1;
  const isAdding = table.rows[top] === table.blankRow; // perhaps a copy of a row, to be renamed
  const isByName =
    nameAt >= 0 && !isAdding && !(width === 1 && isRenaming(table, body, top, findRow));
  if (isByName) body = body.filter((line) => line.some((text) => text.trim()));
  const names = body.map((line) => line[nameAt] ?? "");
  const rows = isByName ? rowsNamed(table, names, findRow) : rowsFrom(table, top, body.length);
  const keepsName = (row) => isByName && !table.isGone(row);
  return body.flatMap((line, down) =>
    line.flatMap((text, across) =>
      across === nameAt && keepsName(rows[down]) ? [] : [[rows[down], columns[across], text]],
    ),
  );
}

/** Names alone rename the rows that they fall on, unless one of them is another row's. */
function isRenaming(table, lines, top, findRow) {
  const isAnothers = ([name], down) => findRow(name).some((row) => row !== table.rows[top + down]);
  return table.canAddRows && !lines.some(isAnothers);
}

/** By position, a sorted list would rename every row, and give it another's demand. */
function rowsNamed(table, names, findRow) {
  const unknown = table.canAddRows ? names.filter((name) => !findRow(name).length) : [];
  const added = new Map(unknown.map((name) => [folded(name), [randomId()]]));
  return matched(names, (name) => added.get(folded(name)) ?? findRow(name), "row");
}

/** The changes that a paste on these rows and columns makes. Throws a `PasteRefusal`. */
function pastedCells(table, lines, rows, columns) {
  const isOneValue = lines.length === 1 && lines[0].length === 1;
  const placed = isOneValue
    ? rows.flatMap((row) => columns.map((column) => [row, column, lines[0][0]]))
    : placedBlock(table, lines, table.rowAt.get(rows[0]), table.columnAt.get(columns[0].id));
  // What repeats a read-only cell is let through, so that a table can go to Excel and back.
  const locked = placed
    .filter(([row, column, text]) => !table.canEdit(column) && text !== table.text(row, column.id))
    .map(([, column]) => column.label);
  if (locked.length) throw new PasteRefusal(`${named(locked)} cannot be changed`);
  const open = placed.filter(([, column]) => table.canEdit(column));
  if (!open.length) throw new PasteRefusal("it has nothing for a cell that can be changed");
  return open.map(([row, column, text]) => table.change(row, column.id, text));
}
