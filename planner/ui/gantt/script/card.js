// The card that opens on a lot, and the one that adds a lot.

const PIN_KINDS = [
  ["quantity", "Quantity"],
  ["position", "Position"],
  ["quantity position", "Quantity and position"],
  ["made", "Made, in any quantity"],
];

function pinCommand(lot, kind) {
  const [quantity, position] = ["quantity", "position"].map((part) => kind.includes(part));
  return kind ? { do: "pin", lot, quantity, position } : { do: "unpin", lot };
}

function pinKind(lot) {
  const parts = [lot.pinsQuantity && "quantity", lot.pinsPosition && "position"].filter(Boolean);
  return lot.pin ? parts.join(" ") || "made" : "";
}

/** Three decimals would be read back as a group of thousands. */
function typed(quantity) {
  const text = String(+quantity.toFixed(4));
  return /\.\d{3}$/.test(text) ? `${text}0` : text;
}

function quantityBox(quantity) {
  const value = quantity == null ? "" : typed(quantity);
  return el("input", { value, inputmode: "decimal", autocomplete: "off", required: true, size: 9 });
}

/** A day of the period and a time of day. `blank` names the choice of no day, if there is one. */
function timePicker(data, period, first, blank) {
  const day = el("select");
  const clock = el("input", { type: "time", value: first.slice(11), required: true });
  const atField = field("At", clock);
  day.onchange = () => (atField.hidden = clock.disabled = !day.value);
  const offer = (index) => {
    const days = daysOf(data.periods[index]).map((date) => [date, dayInWords(date)]);
    fill(day, blank ? [["", blank], ...days] : days, blank ? "" : first.slice(0, 10));
    day.onchange();
  };
  offer(period);
  return {
    offer,
    fields: (label) => [field(label, day), atField],
    time: () => day.value && `${day.value}T${clock.value}`,
  };
}

function formRow(submit, ...controls) {
  const onsubmit = (event) => {
    event.preventDefault();
    submit();
  };
  return el("form", { onsubmit }, controls);
}

function submitButton(text) {
  return el("button.plain", {}, text);
}

/** Period and line boxes. Only the lines that can make the item are offered. */
function rowPicker(data, item, { period, line }) {
  const periods = fill(el("select"), numbered(data.periods), period);
  const lines = el("select");
  const offer = (own) =>
    fill(
      lines,
      numbered(data.lines).filter(([index]) => data.lines[index].items.includes(own)),
      line,
    );
  offer(item);
  return {
    offer,
    fields: (label) => [field(label, periods), data.lines.length > 1 && field("Line", lines)],
    periods,
    row: () => ({ period: +periods.value, line: +lines.value }),
  };
}

function openCard(gantt, anchor, title, ...body) {
  const close = () => card.close();
  const refusal = el("p.refusal", { role: "alert" });
  const card = el(
    "dialog.card",
    {
      "aria-label": title,
      onclose: () => card.remove(),
      onpointerdown: (event) => event.target === card && close(),
      // A refusal shows below the controls that were used.
      onclick: ({ target }) => target.closest("button")?.closest(".sheet > *").after(refusal),
    },
    el(
      "div.sheet",
      {},
      el("div.heading", {}, el("h2", {}, title), button("✕", close, { "aria-label": "Close" })),
      ...body,
      refusal,
    ),
  );
  gantt.root.append(card);
  card.showModal();
  const box = anchor.getBoundingClientRect();
  const fitsRight = box.right + card.offsetWidth + 16 < innerWidth;
  const left = fitsRight ? box.right + 8 : box.left - card.offsetWidth - 8;
  card.style.left = `${Math.max(left, 8)}px`;
  const keepInView = (top, margin) =>
    (card.style.top = `${Math.max(Math.min(top, innerHeight - card.offsetHeight - margin), 8)}px`);
  keepInView(box.top, 48);
  new ResizeObserver(() => keepInView(card.offsetTop, 8)).observe(card);
  card.querySelector("input")?.select();
  card.querySelector("input, select")?.focus();
}

function openLotCard(gantt, place) {
  const { data } = gantt;
  const bar = gantt.bar(place);
  const [title, ...facts] = bar.title.split("\n");
  const about = el(
    "div.facts",
    {},
    facts.map((fact) => el("div", {}, fact)),
  );
  const asking = data.canAsk ? [el("div.buttons", {}, whyButton(gantt, place))] : [];
  openCard(gantt, bar, title, about, ...(data.isEditable ? lotControls(gantt, place) : asking));
}

function whyButton(gantt, place) {
  return button("Why is it here?", () => gantt.send({ do: "why", lot: place }));
}

function lotControls(gantt, place) {
  const { data } = gantt;
  const lot = lotAt(data, place);
  const quantity = quantityBox(lot.quantity);
  const pin = fill(el("select"), PIN_KINDS, pinKind(lot));
  const step = data.items[lot.item].step || 1;
  const part = quantityBox(Math.floor(lot.quantity / 2 / step) * step);
  const next = place.period + (place.period + 1 < data.periods.length ? 1 : -1);
  const mayRunAgain = data.runsPerPeriod > 1 || next < 0;
  const target = rowPicker(data, lot.item, { ...place, period: mayRunAgain ? place.period : next });
  const opens = hasDates(data) && startOf(data, { ...place, position: 1 });
  const partStart = opens && timePicker(data, target.row().period, opens, "As soon as it can");
  if (partStart) target.periods.onchange = () => partStart.offer(target.row().period);

  const sendAway = (command) => {
    const to = { ...target.row(), time: partStart ? partStart.time() : "" };
    const isStaying = command.do === "move" && isSameRow(place, to) && !to.time;
    const shut = whyShut(data, command.do === "move" ? lot : { item: lot.item }, place, to);
    const remedy = partStart ? "Pick another place, or a day" : "Pick another place";
    if (isStaying) gantt.tell(`The lot is there already. ${remedy}.`);
    else if (shut) gantt.tell(`${shut}.`);
    else gantt.send({ ...command, lot: place, to });
  };
  return [
    formRow(
      () => gantt.send({ do: "resize", lot: place, quantity: quantity.value }),
      field(`Quantity (${data.unit})`, quantity),
      submitButton("Change"),
    ),
    hasDates(data) && startTimeControls(gantt, place),
    formRow(
      () => sendAway({ do: "split", quantity: part.value }),
      field("Split off", part),
      ...target.fields("To"),
      ...(partStart ? partStart.fields("Starting") : []),
      el(
        "div.buttons",
        {},
        submitButton("Split"),
        button("Move the whole lot", () => sendAway({ do: "move" })),
      ),
    ),
    formRow(
      () => gantt.send(pinCommand(place, pin.value)),
      field("Keep when solving again", pin),
      submitButton("Pin"),
    ),
    el(
      "div.buttons",
      {},
      whyButton(gantt, place),
      lot.pin ? button("Unpin", () => gantt.send(pinCommand(place, ""))) : null,
      button("Remove", () => gantt.send({ do: "remove", lot: place })),
    ),
  ];
}

/** To the nearest half hour, but not before the plan starts. */
function startOf(data, place) {
  const { starts } = data.periods[place.period];
  const { time } = snapped(data, place.period, filling(rowAt(data, place), place.position).left);
  return time < starts ? starts : time;
}

function startTimeControls(gantt, place) {
  const { notBefore } = lotAt(gantt.data, place);
  const start = timePicker(gantt.data, place.period, notBefore || startOf(gantt.data, place));
  const send = (time) => gantt.send({ do: "time", lot: place, time });
  return formRow(
    () => send(start.time()),
    ...start.fields("Start not before"),
    submitButton("Set"),
    notBefore ? button("Start as soon as it can", () => send("")) : null,
  );
}

function openNewLotCard(gantt, anchor) {
  const { data } = gantt;
  const item = fill(el("select"), numbered(data.items));
  const quantity = quantityBox(null);
  const target = rowPicker(data, 0, gantt.view.focus);
  item.onchange = () => target.offer(+item.value);
  const add = () =>
    gantt.send({ do: "add", item: +item.value, quantity: quantity.value, to: target.row() });
  const fields = [
    field("Item", item),
    field(`Quantity (${data.unit})`, quantity),
    ...target.fields("Period"),
  ];
  openCard(gantt, anchor, "Add a lot", formRow(add, ...fields, submitButton("Add")));
}
