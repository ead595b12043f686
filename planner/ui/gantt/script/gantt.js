// The chart as a whole. Streamlit calls the default export each time that the data changes.

const POINTER_HINT = "Drag a lot to move it. Click it to change, split or pin it.";
const DATED_HINT =
  "Drag a lot to another place or into free time. Click it to change, split or pin it.";
const READING_HINT = "Tap or click a lot for its full name and times.";
const ROOM_PIXELS = 380; // for the rows, on a laptop
const TANK_PIXELS = 18; // as in gantt.css
const TITLE_PIXELS = 22;
const FEW_LOTS = 4; // in a row, on average: so few are wide enough for one line of text
const MOST_ZOOM = 16;
const PATIENCE_MS = 15000; // after that a command counts as lost

const gantts = new WeakMap();
const views = new Map(); // by name; they outlive a chart that Streamlit builds anew

class Gantt {
  constructor(parent, name) {
    if (!views.has(name))
      views.set(name, {
        period: "",
        line: "",
        zoom: 1,
        focus: { period: 0, line: 0, position: 1 },
      });
    this.view = views.get(name);
    this.drawn = new Map();
    this.move = this.pending = null;

    const picker = (part, label) =>
      el("select", {
        "aria-label": label,
        onchange: (event) => this.look({ [part]: event.target.value }),
      });
    const zoom = (by) => () => this.look({ zoom: clamp(this.view.zoom * by, 1, MOST_ZOOM) });
    this.pickers = {
      period: picker("period", "Periods shown"),
      line: picker("line", "Lines shown"),
    };
    this.adder = button("Add a lot", () => openNewLotCard(this, this.adder));
    this.hint = el("span.hint");
    this.axis = el("div.axis", { "aria-hidden": "true" });
    this.body = el("div");
    this.chart = el(
      "div.chart",
      { role: "group", "aria-label": "Lots in running order" },
      el("div.canvas", {}, this.axis, this.body),
    );
    this.findings = el("div.findings", {
      role: "group",
      "aria-label": "Broken rules and late items",
      tabindex: 0,
    });
    this.legend = el("div.legend");
    this.voice = el("div.unseen", { role: "status" });
    const zoomers = [
      button("−", zoom(0.5), { "aria-label": "Zoom out" }),
      button("+", zoom(2), { "aria-label": "Zoom in" }),
    ];
    const tools = el("div.tools", {}, Object.values(this.pickers), zoomers, this.adder, this.hint);
    this.root = el(
      "div.gantt",
      {},
      tools,
      el("div.board", {}, this.chart, this.findings),
      this.legend,
      this.voice,
    );
    parent.append(this.root);
    this.listen();
  }

  listen() {
    const onLot = (act) => (event) => {
      const bar = event.target.closest(".bar");
      if (bar) act(placeOf(bar), event);
    };
    this.chart.onpointerdown = onLot((place, event) => {
      this.move?.end();
      if (event.button === 0 && this.data.isEditable) followPress(this, event, place);
    });
    this.chart.onclick = onLot(
      (place) => this.pending || (this.focus(place), openLotCard(this, place)),
    );
    this.chart.addEventListener(
      "focusin",
      onLot((place, event) => {
        this.setStop(place);
        if (this.data.isEditable && event.target.matches(":focus-visible"))
          this.tell(KEYS_HINT, false);
      }),
    );
    this.chart.addEventListener("focusout", () => this.move?.end());
    this.root.onkeydown = (event) => {
      event.stopPropagation(); // or Streamlit takes R and C as its own shortcuts
      if (!event.target.closest(".card") && pressKey(this, event)) event.preventDefault();
    };
    // Some browsers click a button when Space is let go, even if its press was used.
    this.chart.onkeyup = (event) =>
      event.key === " " && this.data.isEditable && event.preventDefault();
  }

  update(data, trigger) {
    const isFirst = !this.data;
    const isOtherPlan = data.version !== this.data?.version;
    const hadFocus = this.root.contains(this.root.getRootNode().activeElement);
    const isAnswer = this.pending && data.answer.id === this.pending.id;
    if (isOtherPlan) this.move?.end();
    if (isOtherPlan || (isAnswer && !data.answer.refusal)) this.card()?.close();
    Object.assign(this, { data, trigger });
    if (!this.move) this.draw();
    if (isFirst) requestAnimationFrame(() => this.showNow());
    if (!isAnswer) return;
    const { focus, keepsFocus } = this.pending;
    this.settle();
    if (data.answer.refusal) return this.tell(data.answer.refusal);
    this.announce(data.ruleCount ? `Done. ${data.rules[0]}` : "Done. The plan keeps every rule.");
    if (hadFocus && keepsFocus) this.focus(focus);
  }

  draw() {
    const { data, view } = this;
    const names = { period: ["All periods", data.periods], line: ["All lines", data.lines] };
    for (const [part, [all, records]] of Object.entries(names)) {
      view[part] = fill(this.pickers[part], [["", all], ...numbered(records)], view[part]).value;
      this.pickers[part].hidden = records.length < 2;
    }
    for (const [name, colour] of Object.entries(data.colours))
      this.root.style.setProperty(`--${name}`, colour);
    this.root.style.setProperty("--zoom", view.zoom);
    this.root.classList.toggle("editable", data.isEditable);
    this.root.classList.toggle("one-period", Boolean(data.isOnePeriod));
    this.adder.hidden = !data.isEditable;
    const editingHint = hasDates(data) ? DATED_HINT : POINTER_HINT;
    this.tell(data.isEditable ? editingHint : data.locked || READING_HINT, false);
    this.axis.replaceChildren(...drawAxis(data));
    this.drawPeriods();
    const { rules, ruleCount, late, orders, items } = data;
    const findings = JSON.stringify([rules, ruleCount, late, orders, items]);
    if (findings !== this.listed) this.findings.replaceChildren(...drawFindings(this)); // else it keeps its focus
    this.listed = findings;
    this.legend.replaceChildren(...drawLegend(data));
    this.setStop(view.focus);
  }

  /** An edit changes a period or two, so the others keep their elements. */
  drawPeriods() {
    const { data, view } = this;
    const isShown = (part, index) =>
      view[part] === "" || index === undefined || +view[part] === index;
    const plant = JSON.stringify([data.items, data.syrups, view.line]);
    const before = plant === this.plant ? this.drawn : new Map();
    Object.assign(this, { plant, drawn: new Map() });
    data.periods.forEach((period, index) => {
      if (!isShown("period", index)) return;
      const key = index + JSON.stringify(period);
      const heading =
        period.rows.length > 1 &&
        el("div.title", {}, el("span", {}, el("b", {}, period.name), " ", period.day));
      const rows = () =>
        period.rows
          .filter((row) => isShown("line", row.line))
          .map((row) => drawRow(data, row, index));
      const drawn = () => el("div.period", {}, heading, drawTimeLabel(period), rows());
      this.drawn.set(key, before.get(key) ?? drawn());
    });
    const nodes = [...this.drawn.values()];
    [...this.body.children]
      .filter((node) => !nodes.includes(node))
      .forEach((node) => node.remove());
    nodes.forEach(
      (node, index) => node.isConnected || this.body.insertBefore(node, this.body.children[index]),
    );
    // A period that is out of view is not laid out, so its height must be known.
    const [lines, tanks, titles] = [".row.line", ".row.tank", ".title"].map(
      (part) => nodes[0].querySelectorAll(part).length,
    );
    const rest = TANK_PIXELS * tanks + TITLE_PIXELS * titles;
    const rows = data.periods.flatMap((period) => period.rows).filter((row) => row.lots);
    const isSparse = rows.flatMap((row) => row.lots).length <= FEW_LOTS * rows.length;
    const least = data.lines.length === 1 || data.isOnePeriod ? 60 : isSparse ? 24 : 44;
    const height = clamp((ROOM_PIXELS / nodes.length - rest) / lines, least, 96);
    this.root.classList.toggle("low", height < 36);
    this.root.style.setProperty("--lines", lines);
    this.root.style.setProperty("--rest", `${rest}px`);
    this.root.style.setProperty("--row", `${Math.floor(height)}px`);
  }

  /** Scroll past the periods that are over. */
  showNow() {
    const period = this.body.querySelector(".now-label")?.closest(".period");
    if (period) this.chart.scrollTop = period.offsetTop - this.body.offsetTop;
  }

  look(change) {
    Object.assign(this.view, change);
    this.move?.end();
    this.draw();
  }

  lineRows() {
    return [...this.body.querySelectorAll(".row.line")];
  }

  pieces({ period, line, position }) {
    return [
      ...this.body.querySelectorAll(
        `[data-period="${period}"][data-line="${line}"] [data-position="${position}"]`,
      ),
    ];
  }

  bar(place) {
    return this.pieces(place).find((piece) => piece.matches("button"));
  }

  card() {
    return this.root.querySelector(".card[open]");
  }

  /** The lot that Tab stops at: this one, or if it is gone its neighbour or the first. */
  setStop(place) {
    const bar =
      this.bar(place) ??
      this.bar({ ...place, position: place.position - 1 }) ??
      this.body.querySelector("button");
    this.body.querySelector('[tabindex="0"]')?.setAttribute("tabindex", -1);
    bar?.setAttribute("tabindex", 0);
    if (bar) this.view.focus = placeOf(bar);
    return bar;
  }

  focus(place) {
    (this.setStop(place) ?? this.adder).focus();
  }

  highlight(item) {
    this.body.querySelectorAll(".sought").forEach((bar) => bar.classList.remove("sought"));
    this.body
      .querySelectorAll(`[data-item="${item}"]`)
      .forEach((bar) => bar.classList.add("sought"));
  }

  pickUp(place) {
    if (this.pending || !this.bar(place)) return null;
    this.bar(place).focus({ preventScroll: true });
    return (this.move = new Move(this, place));
  }

  /** One command at a time: the next must be made on the plan that this one leaves. */
  send(command, focus = command.lot ?? this.view.focus) {
    const isOffered = command.do === "why" ? this.data.canAsk : this.data.isEditable;
    if (this.pending || !isOffered) return false;
    const id = `${Date.now()}-${Math.random()}`;
    const timer = setTimeout(
      () => (this.settle(), this.tell("No answer came. Reload the page.")),
      PATIENCE_MS,
    );
    this.pending = { id, focus, timer, keepsFocus: command.do !== "why" };
    this.root.setAttribute("aria-busy", "true");
    this.trigger("command", { ...command, id, version: this.data.version });
    return true;
  }

  settle() {
    clearTimeout(this.pending.timer);
    this.pending = null;
    this.root.removeAttribute("aria-busy");
    this.body.querySelectorAll(".lifted").forEach((bar) => bar.classList.remove("lifted"));
  }

  /** A refusal shows in the open card, else in place of the hint. */
  tell(text, isRefusal = true) {
    const inCard = isRefusal && this.card()?.querySelector(".refusal");
    if (inCard) return void (inCard.textContent = text);
    this.hint.textContent = text;
    this.hint.classList.toggle("refusal", isRefusal);
    if (isRefusal) this.announce(text);
  }

  announce(text) {
    this.voice.textContent = text;
  }
}

export default function ({ data, parentElement, setTriggerValue }) {
  if (!gantts.get(parentElement)?.root.isConnected)
    gantts.set(parentElement, new Gantt(parentElement, data.name));
  gantts.get(parentElement).update(data, setTriggerValue);
}
