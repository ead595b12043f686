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

function timeBox(data, period, value = "") {
  const { starts, ends } = data.periods[period];
  return el("input", { type: "datetime-local", value, min: starts, max: ends });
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
  const card = el(
    "dialog.card",
    {
      "aria-label": title,
      onclose: () => card.remove(),
      onpointerdown: (event) => event.target === card && close(),
    },
    el(
      "div.sheet",
      {},
      el("div.heading", {}, el("h2", {}, title), button("✕", close, { "aria-label": "Close" })),
      ...body,
      el("p.refusal", { role: "alert" }),
    ),
  );
  gantt.root.append(card);
  card.showModal();
  const box = anchor.getBoundingClientRect();
  const fitsRight = box.right + card.offsetWidth + 16 < innerWidth;
  const left = fitsRight ? box.right + 8 : box.left - card.offsetWidth - 8;
  card.style.left = `${Math.max(left, 8)}px`;
  card.style.top = `${Math.max(Math.min(box.top, innerHeight - card.offsetHeight - 48), 8)}px`;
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
  openCard(gantt, bar, title, about, ...(data.isEditable ? lotControls(gantt, place) : []));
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
  const partStart = timeBox(data, target.row().period);
  target.periods.onchange = () => {
    const { starts, ends } = data.periods[target.row().period];
    Object.assign(partStart, { min: starts ?? "", max: ends ?? "" });
  };

  const sendAway = (command) => {
    const to = { ...target.row(), time: partStart.value };
    const isStaying = command.do === "move" && isSameRow(place, to) && !to.time;
    const shut = whyShut(data, command.do === "move" ? lot : { item: lot.item }, place, to);
    if (isStaying) gantt.tell("The lot is there already. Pick another place, or a time.");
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
      hasDates(data) && field("There not before (optional)", partStart),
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
      button("Why is it here?", () => gantt.send({ do: "why", lot: place })),
      lot.pin ? button("Unpin", () => gantt.send(pinCommand(place, ""))) : null,
      button("Remove", () => gantt.send({ do: "remove", lot: place })),
    ),
  ];
}

function startTimeControls(gantt, place) {
  const { notBefore } = lotAt(gantt.data, place);
  const start = timeBox(gantt.data, place.period, notBefore);
  start.required = true;
  const send = (time) => gantt.send({ do: "time", lot: place, time });
  return formRow(
    () => send(start.value),
    field("Start not before", start),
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
