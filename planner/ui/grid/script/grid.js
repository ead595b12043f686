// The grid as a whole. Streamlit calls the default export each time that the data changes.

const NO_ANSWER = "Not saved yet: the server does not answer.";
const REMOUNT_MS = 3000; // so long the keys still go to a grid that Streamlit took off the page

// By name. They outlive their place in the page, with their commands and a half-typed cell.
const sheets = new Map();

class Sheet {
  constructor() {
    this.table = new Table();
    this.view = new View(this);
    this.outbox = new Outbox(() => this.drawTools());
    this.cursor = this.corner = { rowAt: 0, columnAt: 0 }; // the ends of the selection
    this.selection = { rows: new Set(), columns: new Set() };
    this.entry = null; // the cell that is being typed in
    this.notice = "";

    const tool = (text, act) => button(text, () => (this.commitEntry(), act(), this.focus()));
    this.finder = el("input.find", { type: "search", placeholder: "Find", "aria-label": "Find" });
    this.buttons = {
      undo: tool("Undo", () => this.step("undo")),
      redo: tool("Redo", () => this.step("redo")),
      delete: tool("Delete row", () => this.deleteRows()),
    };
    this.status = el("span.status", { role: "status" });
    this.options = el("datalist", { id: "options" });
    this.input = el("input.entry", {
      autocomplete: "off",
      autocapitalize: "off",
      spellcheck: "false",
      "aria-activedescendant": "cursor",
    });
    this.frame = el("div.frame", {}, this.view.scroller, this.input, this.options);
    const tools = el("div.tools", {}, this.finder, Object.values(this.buttons), this.status);
    this.root = el("div.sheet", {}, tools, this.frame);
    this.listen();
  }

  listen() {
    const { input, view } = this;
    // Or Streamlit takes R and C as its own shortcuts.
    this.root.onkeydown = this.root.onkeyup = (event) => event.stopPropagation();
    input.onkeydown = (event) => {
      event.stopPropagation();
      if (!pressKey(this, event)) return;
      event.preventDefault();
      input.scrollIntoView({ block: "nearest" });
    };
    input.addEventListener("compositionstart", () => this.beginEntry());
    input.oninput = () => {
      this.beginEntry();
      if (this.entry) this.entry.isTyped = true;
      else input.value = "";
    };
    input.onfocus = () => {
      this.hasFocus = true;
      if (!this.selection.rows.size) this.select(this.cursor);
    };
    input.onblur = () => queueMicrotask(() => this.loseFocus()); // once a removal would show
    input.oncopy = (event) => this.entry || this.copy(event);
    input.oncut = (event) => this.entry || (this.copy(event), this.clear());
    input.onpaste = (event) => this.paste(event);
    // Or Safari would not copy from an empty input.
    for (const kind of ["beforecopy", "beforecut"])
      input.addEventListener(kind, (event) => this.entry || event.preventDefault());
    let isTouch = false;
    view.scroller.onpointerdown = (event) => void (isTouch = event.pointerType === "touch");
    view.scroller.onmousedown = (event) => pressMouse(this, event, isTouch);
    this.finder.oninput = () => this.find(this.finder.value);
    this.finder.onkeydown = (event) => {
      if (event.key === "Enter" && !event.isComposing) this.focus();
    };
    new ResizeObserver(() => this.root.isConnected && (view.layOut(), view.draw())).observe(
      this.root,
    );
  }

  mount(parent) {
    const { hasFocus } = this;
    clearTimeout(this.parkingTimer);
    parent.querySelector(".sheet")?.remove();
    parent.append(this.root);
    this.input.style.cssText = "";
    this.view.scroller.after(this.input);
    this.view.isNewlyMounted = true;
    if (hasFocus) this.focus();
  }

  /** Streamlit builds a grid anew when something appears above it, perhaps in mid-word. */
  park() {
    if (!this.hasFocus || this.input.isConnected) return;
    this.input.style.cssText = "position: fixed; top: 0; opacity: 0; pointer-events: none";
    document.body.append(this.input);
    this.focus();
    this.parkingTimer = setTimeout(() => {
      this.hasFocus = false;
      this.input.remove();
    }, REMOUNT_MS);
  }

  focus() {
    this.input.focus({ preventScroll: true });
  }

  loseFocus() {
    const { input } = this;
    if (!input.isConnected) return this.park();
    if (input.getRootNode().activeElement === input) return; // another window or tab has it
    this.hasFocus = false;
    this.commitEntry();
  }

  update(data, setStateValue) {
    this.outbox.receive(data, setStateValue);
    this.table.load(data);
    this.view.measure();
    this.rearrange();
  }

  /**
   * Shows the table as it now is. The cursor and the selection stay with their cells. If those are
   * gone, only the cursor moves on, so that a Delete meant for them hits no others.
   */
  rearrange() {
    const { table } = this;
    this.view.keepingPlace(() => table.arrange(this.outbox.commands));
    [this.cursor, this.corner] = [this.cursor, this.corner].map((place) =>
      this.placeAt(
        table.rowAt.get(place.row) ?? place.rowAt,
        table.columnAt.get(place.column) ?? place.columnAt,
      ),
    );
    const { rowAt, columnAt } = this.cursor;
    if (table.held) Object.assign(table.held, { rowAt, columnAt });
    this.draw();
  }

  draw() {
    const { table, cursor } = this;
    const column = table.columns[cursor.columnAt];
    const number = table.number(cursor.row);
    const name = table.data.hasOwnRows ? "" : ` (${table.text(cursor.row, table.columns[0]?.id)})`;
    const row = number ? `row ${number}${name}` : "new row";
    setAttributes(this.input, {
      "aria-label": this.hasCells ? `${column.label}, ${row}` : "No rows",
      class: classesOf({ entry: true, open: this.entry, number: column?.is_number }),
      list: Boolean(this.entry && column.options.length) && "options",
    });
    this.view.draw();
    this.drawTools();
  }

  drawTools() {
    const { buttons, outbox, table } = this;
    const isSaving = outbox.commands.length > 0;
    for (const step of ["undo", "redo"]) {
      buttons[step].hidden = !table.data.isEditable;
      buttons[step].disabled = !table.data[step];
      buttons[step].title = table.data[step];
    }
    const count = this.selectedRows().filter((row) => table.number(row)).length;
    buttons.delete.hidden = !table.canAddRows;
    buttons.delete.disabled = !count;
    setText(buttons.delete, count > 1 ? "Delete rows" : "Delete row");
    const alarm = this.notice || (isSaving && outbox.isSilent && NO_ANSWER);
    setText(this.status, alarm || (isSaving ? "Saving…" : table.data.status));
    this.status.title = this.status.textContent;
    this.status.classList.toggle("alarm", Boolean(alarm));
    this.root.dataset.saving = isSaving;
  }

  /** It shows until the next selection or command. */
  tell(notice) {
    this.notice = notice;
    this.drawTools();
  }

  find(text) {
    Object.assign(this.table, { sought: folded(text), touched: new Set(), held: null });
    this.rearrange();
    this.view.scrollTo(0, this.view.scrolled.left);
    this.select(this.placeAt(0, this.cursor.columnAt));
  }

  // The selection

  get hasCells() {
    return this.table.rows.length > 0 && this.table.columns.length > 0;
  }

  /** The position of the last row other than the blank one. */
  get lastRowAt() {
    return this.table.rows.length - (this.table.canAddRows ? 2 : 1);
  }

  placeAt(rowAt, columnAt) {
    const { rows, columns } = this.table;
    rowAt = Math.max(Math.min(rowAt, rows.length - 1), 0);
    columnAt = Math.max(Math.min(columnAt, columns.length - 1), 0);
    return { rowAt, columnAt, row: rows[rowAt], column: columns[columnAt]?.id };
  }

  select(cursor, corner = cursor, { isWholeRows = false, reveals = false } = {}) {
    const { table } = this;
    const span = (list, ...ends) => list.slice(Math.min(...ends), Math.max(...ends) + 1);
    const rows = new Set(span(table.rows, cursor.rowAt, corner.rowAt));
    const columns = span(table.columns, cursor.columnAt, corner.columnAt).map(({ id }) => id);
    Object.assign(this, { cursor, corner, tabStart: null, notice: "" });
    this.selection = { rows, columns: new Set(columns), isWholeRows };
    if (table.held && table.held.row !== cursor.row) {
      table.held = null;
      this.rearrange();
    }
    if (reveals) this.view.reveal(this.corner.rowAt, this.corner.columnAt);
    this.draw();
  }

  moveTo(rowAt, columnAt) {
    const place = this.placeAt(rowAt, columnAt);
    this.select(place, place, { reveals: true });
  }

  extendTo(rowAt, columnAt) {
    const corner = this.placeAt(rowAt, columnAt);
    const isWholeRows = this.selection.isWholeRows && corner.column === this.corner.column;
    this.select(this.cursor, corner, { isWholeRows, reveals: true });
  }

  selectAll() {
    this.select(this.placeAt(0, 0), this.placeAt(this.lastRowAt, Infinity));
  }

  /** The blank row counts only by itself. */
  selectedRows() {
    const { rows, rowAt, blankRow } = this.table;
    const selected = this.selection.rows;
    if (selected.size === 1) return [...selected].filter((row) => rowAt.has(row));
    return rows.filter((row) => selected.has(row) && row !== blankRow);
  }

  selectedColumns() {
    return this.table.columns.filter(({ id }) => this.selection.columns.has(id));
  }

  // Typing in a cell

  beginEntry({ isInPlace = false } = {}) {
    const { table, input } = this;
    if (this.entry) return void (this.entry.isInPlace ||= isInPlace);
    if (!this.hasCells || !table.data.isEditable) return;
    const { row, rowAt, columnAt } = this.cursor;
    const column = table.columns[columnAt];
    if (!table.canEdit(column)) return this.tell(`${named([column.label])} cannot be changed.`);
    const was = table.text(row, column.id);
    this.entry = { row, column: column.id, was, isInPlace, isTyped: false };
    table.hold(rowAt, columnAt);
    fill(
      this.options,
      column.options.map((option) => [option, ""]),
    );
    if (isInPlace) input.value = was;
    const { tabStart } = this;
    this.moveTo(rowAt, columnAt);
    this.tabStart = tabStart;
  }

  commitEntry() {
    if (!this.entry) return;
    const { row, column, was, isTyped } = this.entry;
    const text = this.input.value;
    this.closeEntry();
    if (isTyped) this.type([{ row, column, was, text }]);
  }

  closeEntry() {
    this.entry = null;
    this.input.value = "";
    this.draw();
  }

  // Commands

  send(command) {
    this.notice = "";
    this.outbox.add(command);
    this.rearrange();
  }

  type(changes) {
    const { table } = this;
    const isNew = (row) => row === table.blankRow || !(table.number(row) || table.rowAt.has(row));
    const cells = changes.filter(({ row, text }) => text !== "" || !isNew(row));
    if (!cells.length) return;
    const rows = new Set(cells.map(({ row }) => row));
    const newRows = [...rows].filter(isNew);
    for (const row of rows) table.touched.add(row);
    if (rows.has(table.blankRow)) table.blankRow = randomId();
    this.send({ do: "type", cells, newRows });
  }

  clear() {
    const { table } = this;
    const selected = this.selectedColumns();
    if (!table.data.isEditable || !selected.length) return;
    const columns = selected.filter((column) => table.canEdit(column));
    if (!columns.length)
      return this.tell(`${named(selected.map(({ label }) => label))} cannot be changed.`);
    const cells = this.selectedRows().flatMap((row) =>
      columns.map(({ id }) => table.change(row, id, "")),
    );
    this.type(cells.filter(({ row, column, was }) => was || table.typed.has(cellKey(row, column))));
  }

  deleteRows() {
    const { table } = this;
    const rows = this.selectedRows()
      .filter((row) => table.number(row))
      .map((row) => [row, table.data.columns.map(({ id }) => [id, table.text(row, id)])]);
    if (!rows.length) return;
    const topAt = table.rowAt.get(rows[0][0]);
    table.held = null;
    this.send({ do: "delete", rows });
    this.moveTo(topAt, this.cursor.columnAt);
  }

  /** While commands wait, the server has not yet said whether there is a step to take. */
  step(direction) {
    const { data } = this.table;
    if (!data.isEditable || !(data[direction] || this.outbox.commands.length)) return;
    this.table.held = null;
    this.send({ do: direction });
  }

  copy(event) {
    event.preventDefault();
    const columns = this.selectedColumns();
    const lines = this.selectedRows().map((row) =>
      columns.map(({ id }) => this.table.text(row, id)),
    );
    event.clipboardData.setData("text/plain", clipboardText(lines));
  }

  paste(event) {
    const text = event.clipboardData.getData("text/plain");
    const lines = clipboardLines(text);
    if (this.entry && lines.length === 1 && lines[0].length === 1) return;
    event.preventDefault();
    if (!text || !this.hasCells) return;
    if (!this.table.data.isEditable) return this.tell("Not pasted: this table can only be read.");
    try {
      if (!this.selectedRows().length || !this.selectedColumns().length) this.select(this.cursor);
      const cells = pastedCells(this.table, lines, this.selectedRows(), this.selectedColumns());
      this.closeEntry();
      this.type(cells);
    } catch (error) {
      if (!(error instanceof PasteRefusal)) throw error;
      this.tell(`Not pasted: ${error.message}.`);
    }
  }
}

addEventListener("beforeunload", (event) => {
  const isAtRisk = (sheet) => sheet.outbox.isAtRisk || sheet.entry?.isTyped;
  if ([...sheets.values()].some(isAtRisk)) event.preventDefault();
});

addEventListener("click", followClick, true);

function followClick(event) {
  if (!event.isTrusted) return; // such as the click with which Streamlit starts a download
  // Not every click elsewhere takes the focus from the input.
  const path = event.composedPath();
  for (const sheet of sheets.values())
    if (sheet.root.isConnected && !path.includes(sheet.root)) sheet.commitEntry();
  // A message that left after a page link's would bring the old page back, so the link waits.
  const link = isMessageLeaving && event.target.closest("a[href]");
  if (!link) return;
  event.preventDefault();
  event.stopPropagation();
  setTimeout(() => link.dispatchEvent(new MouseEvent("click", event)));
}

export default function ({ data, parentElement, setStateValue }) {
  if (!sheets.has(data.name)) sheets.set(data.name, new Sheet());
  const sheet = sheets.get(data.name);
  if (sheet.root.parentNode !== parentElement) sheet.mount(parentElement);
  sheet.update(data, setStateValue);
  return () => {
    if (sheet.root.isConnected) return; // it has its new place already
    sheet.outbox.unmount();
    sheet.park();
  };
}
