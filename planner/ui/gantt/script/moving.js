// Carrying a lot to another place, by pointer or by keyboard.

const DRAG_PIXELS = 5;
const UNMOVED_PIXELS = 14;
const EDGE_PIXELS = 36;
const SCROLL_PIXELS = 12;

class Move {
  constructor(gantt, from) {
    const { data } = gantt;
    this.gantt = gantt;
    this.from = from;
    this.name = data.items[lotAt(data, from).item].name;
    this.caret = el("div.caret");
    this.note = el("div.note");
    this.rows = gantt.lineRows().map((node) => {
      const { period, line } = placeOf(node);
      const slots = slotsFor(data, from, { period, line });
      const { planFrom } = data.periods[period];
      const past = planFrom ? [{ left: 0, right: planFrom, ...refused(PASSED) }] : [];
      const marks = el("div.marks", {}, markedStretches([...past, ...slots]));
      node.querySelector(".track").append(marks);
      return { node, slots, marks };
    });
    gantt.root.append(this.note);
    gantt.pieces(from).forEach((piece) => piece.classList.add("lifted"));
    this.home = this.rows.find(({ slots }) => slots.some((slot) => slot.isHome));
    this.aim(this.home, this.home.slots[from.position - 1]);
  }

  aim(row, slot) {
    const isNew = JSON.stringify(slot) !== JSON.stringify(this.slot);
    Object.assign(this, { row, slot });
    this.caret.hidden = this.note.hidden = !slot;
    if (!slot) return;
    row.marks.append(between(this.caret, slot.at, slot.at));
    const when = slot.time ? `from ${timeInWords(slot.time)}` : `lot ${slot.landsAt}`;
    const where = `${rowName(this.gantt.data, slot)}, ${when}`;
    const outcome = slot.reason || sideEffect(lotAt(this.gantt.data, this.from), slot);
    this.note.replaceChildren(el("b", {}, this.name), el("div", {}, where), el("div", {}, outcome));
    for (const node of [this.caret, this.note])
      node.classList.toggle("warns", Boolean(slot.reason));
    if (isNew) this.gantt.announce(`${where}. ${outcome}`);
  }

  noteAt(x, y) {
    this.note.style.left = `${Math.min(x + 14, innerWidth - this.note.offsetWidth - 8)}px`;
    this.note.style.top = `${Math.min(y + 14, innerHeight - this.note.offsetHeight - 8)}px`;
  }

  /** Outside the chart nothing is aimed at, so a drop there calls the move off. */
  point(x, y) {
    const frame = this.gantt.chart.getBoundingClientRect();
    const isInside = x >= frame.left && x <= frame.right && y >= frame.top && y <= frame.bottom;
    const over = this.gantt.root.getRootNode().elementFromPoint(x, y)?.closest(".row");
    const row = isInside && this.rows.find(({ node }) => node === over);
    if (!row) return this.aim(null, null);
    const track = row.marks.getBoundingClientRect();
    const share = ((x - track.left) / track.width) * 100;
    // The pointer marks the new start, so a pull to the left within the lot would put it later.
    const { data } = this.gantt;
    const own = row === this.home && filling(rowAt(data, this.from), this.from.position);
    const pulled = x - this.pickedUpAt;
    const isUnmoved =
      own && pulled < UNMOVED_PIXELS && (pulled > -UNMOVED_PIXELS || share >= own.left);
    const home = row.slots[this.from.position - 1];
    this.aim(row, isUnmoved ? home : aimedAt(data, this.from, row.slots, share));
    this.noteAt(x, y);
  }

  step(across, down) {
    const row = this.rows[clamp(this.rows.indexOf(this.row) + down, 0, this.rows.length - 1)];
    this.aim(row, row.slots[clamp(this.slot.position - 1 + across, 0, row.slots.length - 1)]);
    this.caret.scrollIntoView({ block: "nearest", inline: "nearest" });
    const { left, bottom } = this.caret.getBoundingClientRect();
    this.noteAt(left, bottom - 10);
  }

  drop() {
    const { gantt, slot } = this;
    this.end();
    if (!slot) return gantt.tell("Not moved. Drop a lot on a line's row.");
    if (slot.isHome) return gantt.tell("Not moved. That is where the lot is.", false);
    if (slot.isShut) return gantt.tell(`Not moved. ${slot.reason}.`);
    const { period, line, position, time, landsAt } = slot;
    gantt.pieces(this.from).forEach((piece) => piece.classList.add("lifted"));
    const command = { do: "move", lot: this.from, to: { period, line, position, time } };
    gantt.send(command, { period, line, position: landsAt });
  }

  end() {
    this.rows.forEach(({ marks }) => marks.remove());
    this.note.remove();
    this.gantt.pieces(this.from).forEach((piece) => piece.classList.remove("lifted"));
    this.gantt.move = null;
  }
}

function sideEffect(lot, slot) {
  if (slot.joins && slot.time) return "The item's other lot there joins it, and moves with it";
  if (slot.joins) return "It joins the item's lot there";
  const isFreed = lot.notBefore && !lot.pinsTime && !slot.time && !slot.isHome;
  return isFreed ? "It loses its start time" : "";
}

/** Neighbouring places that share a reason are marked as one. */
function markedStretches(slots) {
  const stretches = [];
  for (const slot of slots) {
    const last = stretches.at(-1);
    if (last?.reason === slot.reason) last.right = slot.right;
    else stretches.push({ ...slot });
  }
  return stretches
    .filter(({ reason }) => reason)
    .map(({ reason, isShut, left, right }) =>
      between(el(`div.mark.${isShut ? "shut" : "tight"}`, {}, el("span", {}, reason)), left, right),
    );
}

/** A press on a lot becomes a drag once the pointer has travelled; until then it is a click. */
function followPress(gantt, press, from) {
  const { chart } = gantt;
  const over = new AbortController();
  const on = (type, listener) => addEventListener(type, listener, { signal: over.signal });
  let pointer = null;

  function scrollNearEdges() {
    if (over.signal.aborted || !gantt.move) return;
    const frame = chart.getBoundingClientRect();
    const push = (at, first, last) => SCROLL_PIXELS * ((at > last) - (at < first));
    const bottom = Math.min(frame.bottom, innerHeight) - EDGE_PIXELS / 2;
    chart.scrollBy(
      push(pointer.clientX, frame.left + EDGE_PIXELS, frame.right - EDGE_PIXELS),
      push(pointer.clientY, frame.top + EDGE_PIXELS, bottom),
    );
    gantt.move.point(pointer.clientX, pointer.clientY);
    requestAnimationFrame(scrollNearEdges);
  }

  on("pointermove", (event) => {
    const isFirst = !pointer;
    const travelled = Math.hypot(event.clientX - press.clientX, event.clientY - press.clientY);
    if (isFirst && travelled < DRAG_PIXELS) return;
    pointer = event;
    if (isFirst && gantt.pickUp(from)) {
      gantt.move.pickedUpAt = press.clientX;
      chart.setPointerCapture(event.pointerId); // so that the release is no click on the lot
      scrollNearEdges();
    }
  });
  on("pointerup", (event) => {
    over.abort();
    gantt.move?.point(event.clientX, event.clientY);
    gantt.move?.drop();
  });
  on("pointercancel", () => {
    over.abort();
    gantt.move?.end();
  });
}
