// Where a lot can go. This only forewarns: the planner's checker judges the plan after the drop.

const FORBIDDEN = -1;
const CLEAN = -1;
const NEXT_TO = 1.2; // percent of the axis: a drop this near the lot before follows it at once

/**
 * One entry for each gap between a row's other lots: {position, left, right, at, reason, isShut}.
 * `at` is the gap itself, and `left` to `right` the stretch that is nearest to it. A place with a
 * reason breaks a rule until the plan is repaired. One that is shut takes no drop. From `freeFrom`
 * to `freeUntil` the line has nothing else to do, so a lot can be dropped at a time there.
 */
function slotsFor(data, from, to) {
  const lot = lotAt(data, from);
  const row = rowAt(data, to);
  const isOwnRow = isSameRow(from, to);
  const others = row.lots
    .map((other, index) => ({ ...other, position: index + 1, ...extent(row, index + 1) }))
    .filter((other) => !(isOwnRow && other.position === from.position));
  const opening = row.blocks.find(([kind]) => kind === "idle")?.[1] ?? 0;
  const shut = whyShut(data, lot, from, to);
  const middles = [0, ...others.map(({ left, right }) => (left + right) / 2), 100];
  return middles.slice(1).map((right, index) => {
    const isHome = isOwnRow && index + 1 === from.position;
    const before = others.slice(0, index);
    const after = others.slice(index);
    const at = isHome
      ? extent(row, from.position).left
      : (before.at(-1)?.right ?? after[0]?.left ?? opening);
    const twins = isOwnRow ? [] : others.filter((other) => other.item === lot.item);
    const beside = twins.find((twin) => twin === before.at(-1) || twin === after[0]);
    const hasRunLeft = twins.length < data.runsPerPeriod;
    const joins = beside ?? (hasRunLeft ? undefined : twins.at(-1));
    const order = [...before, lot, ...after].filter((other) => other !== joins);
    const reason = isHome ? "" : shut || whyNot(data, lot, from, to, order);
    const place = { ...to, position: index + 1, landsAt: order.indexOf(lot) + 1 };
    const freeFrom = before.at(-1)?.right ?? Math.min(opening, row.lots[0] ? extent(row, 1).left : 100);
    return {
      ...place,
      left: middles[index],
      right,
      at,
      reason,
      shut,
      isShut: !isHome && Boolean(shut),
      isHome,
      joins: Boolean(joins),
      hasRunLeft,
      freeFrom,
      freeUntil: after[0] ? (standing(row, after[0].position)?.right ?? freeFrom) : 100,
    };
  });
}

/**
 * What a drop at that share of the row would do. In free time it gives the lot a start time.
 * A place that takes no drop has a `refusal`.
 */
function aimedAt(data, from, slots, share) {
  const row = rowAt(data, slots[0]);
  const isFree = (slot) => share > slot.freeFrom + NEXT_TO && share <= slot.freeUntil;
  const slot = slots.find(isFree) ?? slots.find((one) => share <= one.right) ?? slots.at(-1);
  const own = isSameRow(from, slot) && filling(row, from.position);
  const isOnItself = own && share >= own.left && share <= own.right;
  const lot = lotAt(data, from);
  if (slot.isHome && lot.notBefore && !isFree(slot) && share < own.left)
    return { ...slot, isHome: false, at: slot.freeFrom, reason: slot.shut, isShut: !!slot.shut };
  if (!isFree(slot)) return slot;
  if (!hasDates(data)) {
    const refusal = "The periods have no dates, so each lot follows the one before at once";
    return slot.isHome && !isOnItself ? { ...slot, isHome: false, ...refused(refusal) } : slot;
  }
  const { time, at } = snapped(data, slot.period, share);
  const shut = slot.shut || (lot.pinsTime ? "Its start time is pinned: unpin it first" : "");
  const joins = slot.joins && !slot.hasRunLeft;
  const landsAt = joins ? slot.landsAt : slot.position;
  const timed = { ...slot, time, at, joins, landsAt, isHome: false };
  if (shut) return { ...timed, ...refused(shut) };
  const line = data.lines[slot.line];
  const needed = lot.quantity * line.minutesPerUnit[line.items.indexOf(lot.item)];
  const left = minutesAfter(data, row, at);
  if (left < 0.01) return { ...timed, ...refused("The line has no working time left then") };
  return { ...timed, reason: needed > left + 0.01 ? "Not enough line time after that" : slot.reason };
}

function refused(reason) {
  return { reason, isShut: true };
}

/** The row's working minutes to the right of a place, with its overtime. */
function minutesAfter(data, row, share) {
  const worked = ["lot", "setup", "wait", "start_time", "cleaning", "idle"];
  const hours = row.blocks
    .filter(([kind, , right]) => worked.includes(kind) && right > share)
    .map(([, left, right]) => hourAt(data, right) - hourAt(data, Math.max(left, share)));
  return 60 * hours.reduce((sum, part) => sum + part, 0) + row.overtimeMinutes;
}

function isSameRow(one, other) {
  return one.period === other.period && one.line === other.line;
}

/** From the start of a lot's setup to the end of its filling, or the part with these blocks. */
function extent(row, position, kinds) {
  const own = row.blocks.filter((b) => b[4] === position && (!kinds || kinds.includes(b[0])));
  if (!own.length) return null;
  return { left: Math.min(...own.map((b) => b[1])), right: Math.max(...own.map((b) => b[2])) };
}

function filling(row, position) {
  return extent(row, position, ["lot", "setup_only"]);
}

function standing(row, position) {
  return extent(row, position, ["start_time"]);
}

function whyShut(data, lot, from, to) {
  const isOwnRow = isSameRow(from, to);
  const frozen = data.frozen.find((period) => period === from.period || period === to.period);
  if (frozen !== undefined) return `${data.periods[frozen].name} is frozen: unpin it under Pins`;
  if (lot.pinsPosition || (lot.pin && !isOwnRow)) return "This lot is pinned: unpin it first";
  if (isOwnRow) return "";
  if (!data.lines[to.line].items.includes(lot.item)) return "This line cannot make it";
  const isPinned = (pin) =>
    pin.hasQuantity &&
    pin.item === lot.item &&
    pin.period === to.period &&
    (pin.line ?? to.line) === to.line;
  return data.pins.some(isPinned) ? "A pin fixes this item here" : "";
}

function whyNot(data, lot, from, to, order) {
  const row = rowAt(data, to);
  const line = data.lines[to.line];
  const isOwnRow = isSameRow(from, to);
  const [now, then] = [row.lots, order].map((lots) => setups(line, row.setupItem, lots));
  const added = isOwnRow ? 0 : lot.quantity * line.minutesPerUnit[line.items.indexOf(lot.item)];
  const more = added + then.minutes - now.minutes;
  if (then.forbidden > now.forbidden) return "That changeover is forbidden";
  if (order.some((other, index) => other.pinsPosition && other.position !== index + 1)) {
    return "It would shift a pinned lot";
  }
  if (more > 0.01 && more > row.freeMinutes + row.standingMinutes + 0.01) return "Not enough line time";
  if (then.count > Math.max(row.mostLots, now.count)) return "Too many lots";
  return lot.obstacles[to.period] ?? "";
}

function setups(line, setupItem, lots) {
  const total = { minutes: 0, forbidden: 0, count: 0 };
  let before = setupItem;
  for (const { item } of lots) {
    const [i, j] = [before, item].map((one) => line.items.indexOf(one));
    if (before !== item) {
      const minutes = (before === CLEAN ? line.startups[j] : line.changeovers[i]?.[j]) ?? 0;
      total.count += 1;
      if (minutes === FORBIDDEN) total.forbidden += 1;
      else total.minutes += minutes;
    }
    before = item;
  }
  return total;
}
