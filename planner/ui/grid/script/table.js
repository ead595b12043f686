// What a grid holds: the server's rows, with the commands that it has yet to answer laid over them.

function positionsOf(ids) {
  const positions = new Map();
  ids.forEach((id, position) => positions.set(id, position));
  return positions;
}

function cellKey(row, column) {
  return `${row.length}:${row}${column}`;
}

function folded(text) {
  return text.trim().toLowerCase();
}

class Table {
  constructor() {
    this.blankRow = randomId(); // it keeps this id when it is typed in, so the cursor stays on it
    this.sought = "";
    this.touched = new Set(); // rows that stay in view whatever is sought
    this.held = null; // the row and column being typed in, which stay even if they are deleted
    this.rows = this.columns = [];
  }

  load(data) {
    const keys = (cells) => new Set(cells.map(([row, column]) => cellKey(row, column)));
    this.data = data;
    this.saved = new Map(data.rows);
    this.savedColumnAt = positionsOf(data.columns.map(({ id }) => id));
    this.typed = keys(data.typed);
    this.faulty = keys(data.faulty);
    this.canAddRows = data.isEditable && data.hasOwnRows;
  }

  /** Works out `allRows`, and the `rows` and `columns` that show. */
  arrange(commands) {
    const ids = new Set(this.saved.keys());
    this.pending = new Map();
    for (const command of commands) {
      for (const row of command.newRows ?? []) ids.add(row);
      for (const [row] of command.rows ?? []) ids.delete(row);
      for (const { row, column, text } of command.cells ?? [])
        this.pending.set(cellKey(row, column), text);
    }
    const { held, sought, data } = this;
    this.allRows = [...ids];
    this.trueRowAt = positionsOf(this.allRows);
    const isFound = (row) =>
      this.touched.has(row) ||
      data.columns.some(({ id }) => this.text(row, id).toLowerCase().includes(sought));
    this.rows = sought ? this.allRows.filter(isFound) : [...ids];
    this.columns = [...data.columns];
    if (held && this.isGone(held.row)) this.rows.splice(held.rowAt, 0, held.row);
    if (held && !this.savedColumnAt.has(held.column.id))
      this.columns.splice(held.columnAt, 0, held.column);
    if (this.canAddRows) this.rows.push(this.blankRow);
    this.rowAt = positionsOf(this.rows);
    this.columnAt = positionsOf(this.columns.map(({ id }) => id));
  }

  hold(rowAt, columnAt) {
    const row = this.rows[rowAt];
    const texts = new Map(this.columns.map(({ id }) => [id, this.text(row, id)]));
    this.held = { row, rowAt, column: this.columns[columnAt], columnAt, texts };
    this.touched.add(row);
  }

  isGone(row) {
    return !this.trueRowAt.has(row) && !(this.canAddRows && row === this.blankRow);
  }

  text(row, column) {
    return (
      (this.pending.size ? this.pending.get(cellKey(row, column)) : undefined) ??
      this.saved.get(row)?.[this.savedColumnAt.get(column)] ??
      (this.held && row === this.held.row ? this.held.texts.get(column) : undefined) ??
      ""
    );
  }

  /** From 1, as in messages about the table. The blank row and a deleted one have none. */
  number(row) {
    return this.trueRowAt.has(row) ? this.trueRowAt.get(row) + 1 : null;
  }

  canEdit(column) {
    return this.data.isEditable && column.is_editable;
  }

  change(row, column, text) {
    return { row, column, was: this.text(row, column), text };
  }
}
