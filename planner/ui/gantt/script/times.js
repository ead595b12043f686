// Places on the axis as times. A time is plant time as text, such as 2026-11-05T06:00.

const SNAP_HOURS = 0.5;
const HOUR_MS = 3600000;
const DAY_MS = 24 * HOUR_MS;

function hasDates(data) {
  return Boolean(data.periods[0].origin);
}

/** Joins the dots, as the planner's time scale does. */
function interpolated(value, from, to) {
  const next = from.findIndex((point) => point > value);
  if (next <= 0) return next === 0 ? to[0] : to.at(-1);
  const part = (value - from[next - 1]) / (from[next] - from[next - 1]);
  return to[next - 1] + part * (to[next] - to[next - 1]);
}

function hourAt(data, share) {
  const [hours, shares] = data.axis;
  return interpolated(share, shares, hours);
}

/** The half hour that is nearest to a place in a period's row, and that half hour's own place. */
function snapped(data, period, share) {
  const hour = Math.round(hourAt(data, share) / SNAP_HOURS) * SNAP_HOURS;
  // The browser's own zone must play no part, so the arithmetic is in UTC.
  const moment = new Date(Date.parse(`${data.periods[period].origin}Z`) + hour * HOUR_MS);
  return { time: moment.toISOString().slice(0, 16), at: interpolated(hour, ...data.axis) };
}

/** The days of a period, such as 2026-11-05. */
function daysOf({ starts, ends }) {
  const [first, end] = [`${starts.slice(0, 10)}T00:00Z`, `${ends}Z`].map(Date.parse);
  const day = (_, index) => new Date(first + index * DAY_MS).toISOString().slice(0, 10);
  return Array.from({ length: Math.ceil((end - first) / DAY_MS) }, day);
}

/** Such as "Thu 5 Nov". */
function dayInWords(time) {
  const [day, date, month] = new Date(time.slice(0, 10)).toUTCString().split(/,? /);
  return `${day} ${+date} ${month}`;
}

/** Such as "Thu 5 Nov 06:00". */
function timeInWords(time) {
  return `${dayInWords(time)} ${time.slice(11)}`;
}
