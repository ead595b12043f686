// Where a lot can go. This only forewarns: the planner's checker judges the plan after the drop.

const FORBIDDEN = -1;
const CLEAN = -1;
const NEXT_TO = 1.2; // percent of the axis: a drop this near the lot before follows it at once
const PASSED = "That time has passed";

/**
 * One entry for each gap between a row's other lots: {position, left, right, at, reason, isShut}.
 * `at` is the gap itself, and `left` to `right` the stretch that is nearest to it. A place with a
 * reason breaks a rule until the plan is repaired. One that is shut takes no drop. From `freeFrom`
 * to `freeUntil` the line has nothing else to do, and `timed` is what a drop at a time there does.
 */
function slotsFor(data, from, to) {
  const lot = lotAt(data, from);
  const row = rowAt(data, to);
  const isOwnRow = isSameRow(from, to);
  const others = row.lots
    .map((other, index) => ({ ...other, position: index + 1, ...extent(row, index + 1) }))
    .filter((other) => !(isOwnRow && other.position === from.position));
  const begins = data.periods[to.period].planFrom ?? 0;
  const opening = (extent(row, 1) ?? extent(row, null, ["idle"]))?.left ?? begins;
  const shut = whyShut(data, lot, from, to);
  const middles = [begins, ...others.map(({ left, right }) => (left + right) / 2), 100];
  return middles.slice(1).map((right, index) => {
    const isHome = isOwnRow && index + 1 === from.position;
    const before = others.slice(0, index);
    const after = others.slice(index);
    const landing = (isTimed) => {
      const joins = twinToJoin(data, from, to, before, after, isTimed);
      const order = [...before, lot, ...after].filter((other) => other !== joins);
      const reason = shut || whyNot(data, lot, from, to, order);
      return { joins: Boolean(joins), landsAt: order.indexOf(lot) + 1, reason, isShut: !!shut };
    };
    const freeFrom = before.at(-1)?.right ?? opening;
    const ownTime = isHome && lot.notBefore ? filling(row, from.position).right : freeFrom;
    return {
      ...to,
      position: index + 1,
      left: middles[index],
      right,
      at: isHome ? extent(row, from.position).left : freeFrom,
      isHome,
      freeFrom,
      freeUntil: after[0] ? (standing(row, after[0].position)?.right ?? ownTime) : 100,
      ...(isHome ? { landsAt: index + 1, reason: "", freed: landing(false) } : landing(false)),
      timed: landing(true),
    };
  });
}

/** The item's other lot in the row that would become one with this lot, as the planner decides. */
function twinToJoin(data, from, to, before, after, isTimed) {
  const { item } = lotAt(data, from);
  const isTwin = (other) => other?.item === item;
  if (isTwin(after[0]) && !after[0].timedAt.includes(before.length + 2)) return after[0];
  if (isTwin(before.at(-1)) && !isTimed) return before.at(-1);
  if (isSameRow(from, to)) return undefined;
  const twins = [...before, ...after].filter(isTwin);
  const isBeside = isTwin(before.at(-1)) || isTwin(after[0]);
  const isCarried = isTwin(before[0]) && rowAt(data, to).setupItem === item;
  const isUncounted = isCarried && (data.runsPerPeriod > 1 || (isTimed && !isBeside));
  return twins.length - isUncounted < data.runsPerPeriod ? undefined : twins.at(-1);
}

/** What a drop at that share of the row would do. In free time it gives the lot a start time. */
function aimedAt(data, from, slots, share) {
  const row = rowAt(data, slots[0]);
  const lot = lotAt(data, from);
  const isFree = (slot) => share > slot.freeFrom + NEXT_TO && share <= slot.freeUntil;
  const slot = slots.find(isFree) ?? slots.find((one) => share <= one.right) ?? slots.at(-1);
  const { planFrom, starts } = data.periods[slot.period];
  if (planFrom != null && share < planFrom) return { ...slot, isHome: false, ...refused(PASSED) };
  const own = slot.isHome && filling(row, from.position);
  const isHeld = lot.pinsTime && !slot.timed.isShut;
  const pinned = isHeld ? refused("Its start time is pinned: unpin it first") : {};
  if (!isFree(slot)) {
    const isFreed = own && lot.notBefore && share < own.left;
    return isFreed ? { ...slot, ...slot.freed, ...pinned, isHome: false } : slot;
  }
  if (!hasDates(data)) {
    const refusal = "The periods have no dates, so each lot follows the one before at once";
    return own && share > own.right ? { ...slot, isHome: false, ...refused(refusal) } : slot;
  }
  const { time, at } = snapped(data, slot.period, share);
  const timed = { ...slot, ...slot.timed, ...pinned, time, at, isHome: false };
  if (timed.isShut) return timed;
  if (time < starts && planFrom != null) return { ...timed, ...refused(PASSED) };
  const line = data.lines[slot.line];
  const needed = lot.quantity * line.minutesPerUnit[line.items.indexOf(lot.item)];
  const left = minutesAfter(data, row, at);
  if (left < 0.01) return { ...timed, ...refused("The line has no working time left then") };
  return needed > left + 0.01 ? { ...timed, reason: "Not enough line time after that" } : timed;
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
  if (rowAt(data, to).isOver) return "The line has no working time left in this period";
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
  const spare = row.freeMinutes + row.standingMinutes;
  if (more > 0.01 && more > spare + 0.01) return "Not enough line time";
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
