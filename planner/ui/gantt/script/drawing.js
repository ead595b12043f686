// The plan as elements. A lot is known by its place: {period, line, position}.

const KINDS = {
  filled: "Filled before this plan",
  busy: "Finishing a changeover or cleaning",
  setup: "Changeover",
  cleaning: "Cleaning",
  wait: "Waiting for syrup",
  start_time: "Standing until a start time",
  mixing: "Mixing",
  ready: "Ready",
  feeding: "Feeding",
  break: "No shift",
  downtime: "Downtime",
  overtime: "Over the regular hours",
};

function rowAt(data, { period, line }) {
  return data.periods[period]?.rows[line];
}

function lotAt(data, place) {
  return rowAt(data, place)?.lots?.[place.position - 1];
}

function placeOf(node) {
  const { period, line } = node.closest(".row").dataset;
  return { period: +period, line: +line, position: +node.dataset.position };
}

function rowName(data, { period, line }) {
  return [data.periods[period].name, data.lines[line].name].filter(Boolean).join(" on ");
}

function lotFacts(lot, text) {
  const notes = [
    lot.late,
    lot.notBefore && !lot.pinsTime && `It starts no sooner than ${timeInWords(lot.notBefore)}.`,
    lot.pin && `Pinned: ${lot.pin}.`,
    lot.isFrozen && "Frozen: a solve leaves it as it is, but you may change it.",
    lot.isBroken && "It breaks a rule.",
  ];
  return [...text, ...notes.filter(Boolean)];
}

function drawRow(data, row, period) {
  // Breaks cut a lot into pieces. The widest carries the label and takes the focus.
  const widest = new Map();
  for (const block of row.blocks) {
    const [kind, left, right, , position] = block;
    const best = widest.get(position);
    const isWider = !best || right - left > best[2] - best[1];
    if ((kind === "lot" || kind === "setup_only") && isWider) widest.set(position, block);
  }
  const track = el("div.track");
  for (const block of row.blocks) {
    const [kind, left, right, text, owner] = block;
    let node;
    if (widest.has(owner) && (kind === "lot" || kind === "setup_only")) {
      node = drawLot(data, row.lots[owner - 1], block, widest.get(owner) === block);
    } else if (kind === "filled") {
      const item = data.items.find(({ name }) => name === owner);
      const label = el("span.label", {}, drawItem(item));
      node = painted(el("div.block.filled", { title: text.join("\n") }, label), item);
    } else {
      node = el(`div.block.${kind}`, { title: text.join("\n") });
      if (!row.lots)
        painted(
          node,
          data.syrups.find((syrup) => syrup.name === owner),
        );
    }
    track.append(between(node, left, right));
  }
  track.append(...drawTime(data.periods[period]));
  const name = row.lots ? rowName(data, { period, line: row.line }) : row.label;
  const label = el(
    "div.name",
    { title: name },
    el("b", {}, row.label || data.periods[period].name),
    row.lots && !row.label && el("span", {}, data.periods[period].day),
    row.lots ? drawLoad(row) : null,
  );
  const properties = {
    role: "group",
    "aria-label": name,
    "data-period": period,
    "data-line": row.line,
  };
  const node = el(`div.row.${row.lots ? "line" : "tank"}`, properties, label, track);
  node.classList.toggle("broken", Boolean(row.isBroken));
  return node;
}

/** The shade over the time that has passed, and the lines at the plan's start and at now. */
function drawTime({ planFrom, passed, now }) {
  const until = passed ?? planFrom;
  return [
    until != null && between(el("div.passed"), 0, until),
    planFrom != null && between(el("div.plan-from"), planFrom, planFrom),
    now && between(el("div.now"), passed, passed),
  ].filter(Boolean);
}

/** The strip over a period's rows, which names its line: now, or else the plan's start. */
function drawTimeLabel({ planFrom, passed, now, starts }) {
  if (!now && planFrom == null) return null;
  const at = now ? passed : planFrom;
  const words = now || `Plan from ${timeInWords(starts)}`;
  const label = el(`span.${now ? "now" : "plan-from"}-label`, {}, words);
  label.style[at > 50 ? "right" : "left"] = `${at > 50 ? 100 - at : at}%`;
  return el("div.time-label", {}, el("div.name"), el("div.track", {}, label));
}

// Standing for a start time uses capacity, but another lot could run then.
function drawLoad(row) {
  if (row.isOver) return el("span", {}, "Over");
  if (row.load === "closed") return el("span", {}, "Closed");
  if (!row.standing) return el("span", {}, `${row.load} full`);
  const title =
    `The line is busy for ${row.used} of its time, and stands for ${row.standing} until a lot ` +
    `may start. Together, that makes it ${row.load} full.`;
  return el("span", { title }, `${row.used} + wait`);
}

/** Both flags have one corner, and an order that waits matters more. */
function lateFlag(lot) {
  return lot.isTooLate ? "too-late" : lot.late && "late";
}

function drawItem({ name, pack }) {
  const flavour = name.slice(0, name.length - pack.length);
  return el("span.item", {}, el("span.flavour", {}, flavour), pack);
}

function drawLot(data, lot, [kind, , , text, position], isMain) {
  const item = data.items[lot.item];
  const facts = lotFacts(lot, text);
  const node = el(
    `${isMain ? "button" : "div"}.block.bar.${kind}`,
    {
      title: facts.join("\n"),
      "data-position": position,
      "data-item": lot.item,
      ...(isMain
        ? { type: "button", tabindex: -1, "aria-label": facts.join(", ") }
        : { "aria-hidden": "true" }),
    },
    kind === "lot" &&
      el("span.label", {}, drawItem(item), " ", isMain && el("span.quantity", {}, lot.shown)),
    isMain && (lot.pin || lot.isFrozen) ? el("span.flag.pinned") : null,
    isMain && lot.notBefore ? el("span.flag.timed") : null,
    isMain && lateFlag(lot) ? el(`span.flag.${lateFlag(lot)}`) : null,
  );
  node.classList.toggle("broken", lot.isBroken);
  return painted(node, item);
}

/** Each label reaches to the next of its kind, and is hidden if that leaves it no room. */
function drawAxis(data) {
  const labels = (kind, part) =>
    data.ticks
      .filter((tick) => tick[part])
      .map((tick, index, all) =>
        between(
          el(`div.tick.${kind}`, {}, el("span", {}, tick[part])),
          tick[0],
          all[index + 1]?.[0] ?? 100,
        ),
      );
  return [el("div.name"), el("div.track", {}, labels("day", 1), labels("time", 2))];
}

function drawLegend(data) {
  const rows = data.periods.flatMap((period) => period.rows);
  const kinds = new Set(rows.flatMap((row) => row.blocks.map(([kind]) => kind)));
  const lots = rows.flatMap((row) => row.lots ?? []);
  const flags = new Set(lots.map(lateFlag));
  const entry = (swatch, text) => el("span.entry", {}, el("span.swatch", {}, swatch), text);
  return [
    ...data.syrups.map((syrup) => entry(painted(el("span.block.lot"), syrup), syrup.name)),
    ...Object.entries(KINDS)
      .filter(([kind]) => kinds.has(kind))
      .map(([kind, name]) => entry(el(`span.block.${kind}`), name)),
    kinds.has("setup_only") && entry(el("span.block.setup_only"), "Setup only"),
    data.periods.some(({ planFrom, now }) => planFrom != null && now) &&
      entry(el("span.plan-from"), `Plan from ${timeInWords(data.periods[0].starts)}`),
    flags.has("too-late") && entry(el("span.flag.too-late"), "Too late for an order"),
    flags.has("late") && entry(el("span.flag.late"), "Late or short"),
    lots.some((lot) => lot.pin || lot.isFrozen) &&
      entry(el("span.flag.pinned"), lots.some((lot) => lot.isFrozen) ? "Frozen or pinned" : "Pinned"),
    lots.some((lot) => lot.notBefore) && entry(el("span.flag.timed"), "Has a start time"),
  ].filter(Boolean);
}

/** Beside the chart: the broken rules, then the late orders and items. */
function drawFindings(gantt) {
  const { data } = gantt;
  const list = (entries) =>
    el(
      "ul",
      {},
      entries.map((entry) => el("li", {}, entry)),
    );
  const lateItem = ({ item, text, order, name }) => {
    const words = [el("b", {}, name ?? data.items[item].name), " ", el("span", {}, text)];
    if (!data.canAsk) return el("div", {}, words);
    const show = () => gantt.highlight(item);
    const hide = () => gantt.highlight(null);
    const onclick = () => gantt.send({ do: "why", item, ...(name ? { order } : {}) });
    const events = {
      onclick,
      onpointerenter: show,
      onfocus: show,
      onpointerleave: hide,
      onblur: hide,
    };
    return el("button", { type: "button", title: "Why is it late?", ...events }, words);
  };
  const unlisted = data.ruleCount - data.rules.length;
  const { heading, late: orders, count } = data.orders;
  const more = count > orders.length ? [`And ${count - orders.length} more, under Why.`] : [];
  return [
    data.ruleCount > 0 &&
      el(
        "div.rules",
        {},
        el("h2", {}, `Broken rules: ${data.ruleCount}`),
        list([...data.rules, ...(unlisted ? [`And ${unlisted} more.`] : [])]),
      ),
    heading && el("h2", {}, heading),
    count > 0 && list([...orders.map(lateItem), ...more]),
    data.late.length > 0
      ? el("h2", {}, `Late ${heading ? "forecast" : "items"}: ${data.late.length}`)
      : !heading && el("h2", {}, "Nothing is late"),
    data.late.length > 0 && list(data.late.map(lateItem)),
  ].filter(Boolean);
}
