// The scrolling part of a grid. Only the cells in view, and a few around them, have elements.

const ROW_PIXELS = 30; // as in grid.css
const PADDING_PIXELS = 20;
const SPARE_ROWS = 4;
const SPARE_PIXELS = 150;
const LEAST_WIDTH = { number: 64, text: 110 };
const MOST_WIDTH = { label: 220, editable: 320, readOnly: 700 };
const FIRST_COLUMN_SHARE = 0.35; // of the room, if the table is wider than that

const ruler = document.createElement("canvas").getContext("2d");

/** Gives `parent` a child for each of these rising positions. Those that it has are kept. */
function childrenAt(parent, positions) {
  for (const child of [...parent.children]) if (!positions.includes(child.position)) child.remove();
  return positions.map((position, at) => {
    const next = parent.children[at] ?? null;
    if (next?.position === position) return next;
    return parent.insertBefore(Object.assign(el("div"), { position }), next);
  });
}

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function setAttributes(node, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === false || value == null) node.removeAttribute(name);
    else if (node.getAttribute(name) !== String(value)) node.setAttribute(name, value);
  }
}

function classesOf(flags) {
  return Object.keys(flags)
    .filter((name) => flags[name])
    .join(" ");
}

class View {
  constructor(sheet) {
    this.sheet = sheet;
    this.table = sheet.table;
    this.wanted = new Map(); // widths by column id; they only grow, so that cells stay put
    this.lefts = [0];
    this.scrolled = { top: 0, left: 0 };
    this.header = el("div.row.header", { role: "row", "aria-rowindex": 1 });
    this.body = el("div", { role: "rowgroup" });
    this.canvas = el("div.canvas", { role: "grid", "aria-multiselectable": "true" });
    this.canvas.append(this.header, this.body);
    const onscroll = () => {
      this.scrolled = { top: this.scroller.scrollTop, left: this.scroller.scrollLeft };
      this.draw();
    };
    this.scroller = el("div.scroller", { tabindex: -1, onscroll }, this.canvas);
    this.body.onmouseover = ({ target }) => {
      const isCut = target.matches(".cell") && target.scrollWidth > target.clientWidth;
      setAttributes(target, { title: isCut && target.textContent });
    };
  }

  measure() {
    const { columns, rows } = this.table.data;
    ruler.font = `600 13px ${getComputedStyle(this.scroller).fontFamily}`;
    const width = (text) => Math.ceil(ruler.measureText(text).width) + PADDING_PIXELS;
    const longest = columns.map(() => "");
    for (const [, texts] of rows)
      texts.forEach((text, at) => text.length > longest[at].length && (longest[at] = text));
    columns.forEach((column, at) => {
      const most = this.table.canEdit(column) ? MOST_WIDTH.editable : MOST_WIDTH.readOnly;
      const wanted = Math.max(
        this.wanted.get(column.id) ?? (column.is_number ? LEAST_WIDTH.number : LEAST_WIDTH.text),
        Math.min(width(column.label), MOST_WIDTH.label),
        Math.min(width(longest[at]), most),
      );
      this.wanted.set(column.id, wanted);
    });
  }

  /** Sets the sizes. `lefts` has each column's left edge, and then the last one's right. */
  layOut() {
    const { columns, rows, allRows, canAddRows, data } = this.table;
    const gutter = 20 + 7 * Math.max(2, String(allRows.length).length);
    const widths = columns.map(({ id }) => this.wanted.get(id));
    const room = this.sheet.root.clientWidth;
    if (room && widths.reduce((sum, width) => sum + width, gutter) > room)
      widths[0] = Math.min(widths[0], Math.floor(FIRST_COLUMN_SHARE * room));
    this.lefts = [gutter];
    for (const width of widths) this.lefts.push(this.lefts.at(-1) + width);
    // Finding leaves the height as it is, so that the page does not jump.
    const unfiltered = Math.max(rows.length, allRows.length + Number(canAddRows));
    this.rowsInView = Math.min(unfiltered, data.rowsInView);
    const { canvas, scroller } = this;
    const height = (count) => (count + 1) * ROW_PIXELS;
    const scrolls = unfiltered > data.rowsInView;
    canvas.style.height = `${height(Math.max(rows.length, this.rowsInView))}px`;
    canvas.style.width = `${this.lefts.at(-1)}px`;
    scroller.style.overflowY = scrolls ? "scroll" : "hidden";
    const scrollbar = scroller.offsetHeight - scroller.clientHeight;
    scroller.style.maxHeight = scrolls ? `${height(this.rowsInView) + scrollbar}px` : "";
    setAttributes(canvas, {
      "aria-rowcount": rows.length + 1,
      "aria-colcount": columns.length + 1,
      "aria-readonly": !data.isEditable && "true",
    });
  }

  /** Runs `change`, after which the same row and column are at the top left of the view. */
  keepingPlace(change) {
    const { table, scroller } = this;
    const isShown = scroller.clientHeight > 0;
    let { top, left } = this.scrolled;
    if (isShown && !this.isNewlyMounted) [top, left] = [scroller.scrollTop, scroller.scrollLeft];
    const rowAt = Math.floor(top / ROW_PIXELS);
    const columnAt = this.columnAtPixel(left + this.lefts[1]);
    const [row, column] = [table.rows[rowAt], table.columns[columnAt]?.id];
    const leftBefore = this.lefts[columnAt] - this.lefts[1];
    change();
    this.layOut();
    if (top && table.rowAt.has(row)) top += (table.rowAt.get(row) - rowAt) * ROW_PIXELS;
    if (left && table.columnAt.has(column))
      left += this.lefts[table.columnAt.get(column)] - this.lefts[1] - leftBefore;
    this.isNewlyMounted = false;
    this.scrollTo(top, left);
  }

  scrollTo(top, left) {
    const { scroller } = this;
    this.scrolled = { top, left };
    // Setting even the same position would end a finger's fling.
    if (top !== scroller.scrollTop || left !== scroller.scrollLeft) scroller.scrollTo(left, top);
  }

  columnAtPixel(x) {
    const next = this.lefts.findIndex((left) => left > x);
    return next < 0 ? this.lefts.length - 2 : Math.max(next - 1, 0);
  }

  /** The positions of the cell under a point, or of the nearest. */
  cellAt({ clientX, clientY }, isDragged) {
    const { scrollLeft, scrollTop } = this.scroller;
    const box = this.scroller.getBoundingClientRect();
    const [x, y] = [clientX - box.left, clientY - box.top];
    const rowAt = Math.floor((y + scrollTop) / ROW_PIXELS) - 1;
    return [
      clamp(rowAt, 0, this.table.rows.length - 1),
      x < this.lefts[1] && !isDragged ? 0 : this.columnAtPixel(x + scrollLeft),
    ];
  }

  reveal(rowAt, columnAt) {
    const { scrollTop, scrollLeft, clientHeight, clientWidth } = this.scroller;
    if (!clientHeight) return;
    const { lefts } = this;
    const top = clamp(scrollTop, (rowAt + 2) * ROW_PIXELS - clientHeight, rowAt * ROW_PIXELS);
    const left = clamp(scrollLeft, lefts[columnAt + 1] - clientWidth, lefts[columnAt] - lefts[1]);
    this.scrollTo(top, left);
  }

  draw() {
    const { rows, columns } = this.table;
    const { scrollTop, scrollLeft, clientWidth } = this.scroller;
    if (!this.scroller.isConnected) return;
    const columnsShown = columns.length ? [0] : [];
    const last = this.columnAtPixel(scrollLeft + clientWidth + SPARE_PIXELS);
    for (let at = Math.max(1, this.columnAtPixel(scrollLeft)); at <= last; at++)
      columnsShown.push(at);
    const topAt = Math.floor(scrollTop / ROW_PIXELS);
    const firstAt = Math.max(0, topAt - SPARE_ROWS);
    const length = Math.min(rows.length, topAt + this.rowsInView + SPARE_ROWS) - firstAt;
    const rowsShown = Array.from({ length }, (_, at) => firstAt + at);
    this.drawHeader(columnsShown);
    for (const node of childrenAt(this.body, rowsShown))
      this.drawRow(node, node.position, columnsShown);
    this.placeInput();
  }

  /** Returns the gutter's element, and then one for each of the columns. */
  cellsOf(node, columnsShown) {
    const cells = childrenAt(node, [-1, ...columnsShown]);
    for (const cell of cells) {
      const left = this.lefts[cell.position] ?? 0;
      setAttributes(cell, { "aria-colindex": cell.position + 2 });
      cell.style.left = `${left}px`;
      cell.style.width = `${this.lefts[cell.position + 1] - left}px`;
    }
    return cells;
  }

  drawHeader(columnsShown) {
    const [corner, ...cells] = this.cellsOf(this.header, columnsShown);
    setAttributes(corner, { class: "cell gutter", role: "columnheader", "aria-label": "Row" });
    cells.forEach((cell, at) => {
      const { id, label, help, is_number } = this.table.columns[columnsShown[at]];
      const marked = this.sheet.selection.columns.has(id);
      const kind = classesOf({ cell: true, number: is_number, marked });
      setAttributes(cell, { class: kind, role: "columnheader", title: help || label });
      setText(cell, label);
    });
  }

  drawRow(node, rowAt, columnsShown) {
    const { table } = this;
    const { selection, cursor } = this.sheet;
    const row = table.rows[rowAt];
    const [isBlank, marked] = [row === table.blankRow, selection.rows.has(row)];
    const [gutter, ...cells] = this.cellsOf(node, columnsShown);
    const kind = classesOf({ row: true, gone: table.isGone(row) });
    setAttributes(node, { class: kind, role: "row", "aria-rowindex": rowAt + 2 });
    node.style.top = `${(rowAt + 1) * ROW_PIXELS}px`;
    setAttributes(gutter, { class: classesOf({ "cell gutter": true, marked }), role: "rowheader" });
    setText(gutter, String(table.number(row) ?? (isBlank ? "+" : "")));
    cells.forEach((cell, at) => {
      const column = table.columns[columnsShown[at]];
      const key = cellKey(row, column.id);
      const isCursor = row === cursor.row && column.id === cursor.column;
      setAttributes(cell, {
        id: isCursor && "cursor",
        role: "gridcell",
        class: classesOf({ cell: true, number: column.is_number, typed: table.typed.has(key) }),
        "aria-selected": String(marked && selection.columns.has(column.id)),
        "aria-readonly": table.data.isEditable && !column.is_editable && "true",
        "aria-invalid": table.faulty.has(key) && "true",
      });
      setText(cell, table.text(row, column.id));
    });
  }

  /** It lies outside the scroller and stays in view, so that the browser never scrolls to it. */
  placeInput() {
    const { scrollTop, scrollLeft, clientHeight, clientWidth } = this.scroller;
    const { rowAt, columnAt } = this.sheet.cursor;
    const width = Math.min(this.lefts[columnAt + 1] - this.lefts[columnAt], clientWidth);
    const left = this.lefts[columnAt] - (columnAt ? scrollLeft : 0);
    const top = (rowAt + 1) * ROW_PIXELS - scrollTop;
    Object.assign(this.sheet.input.style, {
      width: `${width}px`,
      left: `${clamp(left, 0, clientWidth - width)}px`,
      top: `${clamp(top, ROW_PIXELS, clientHeight - ROW_PIXELS)}px`,
    });
  }
}
