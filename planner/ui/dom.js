// Building elements. Text only ever becomes a text node or an attribute, never markup.

/** `el("button.lot", {title, onclick}, "text", child)`. False and null are left out. */
function el(selector, properties = {}, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  for (const [name, value] of Object.entries(properties)) {
    if (name.startsWith("on")) node[name] = value;
    else if (value !== false && value != null) node.setAttribute(name, value === true ? "" : value);
  }
  node.append(...children.flat().filter((child) => child !== false && child != null));
  return node;
}

function button(text, onclick, properties = {}) {
  return el("button.plain", { type: "button", onclick, ...properties }, text);
}

function field(text, control) {
  return el("label.field", {}, el("span", {}, text), control);
}

/** `options` are [value, text] pairs. The chosen value stays if it is still among them. */
function fill(select, options, chosen = select.value) {
  select.replaceChildren(...options.map(([value, text]) => el("option", { value }, text)));
  if (options.some(([value]) => String(value) === String(chosen))) select.value = chosen;
  return select;
}

function numbered(records) {
  return records.map((record, index) => [index, record.name]);
}

function between(node, left, right) {
  node.style.left = `${left}%`;
  node.style.width = `${right - left}%`;
  return node;
}

function painted(node, { colour, ink, pattern }) {
  node.style.setProperty("--paint", colour);
  node.style.setProperty("--ink", ink);
  if (pattern) node.dataset.pattern = pattern;
  return node;
}

function clamp(value, least, most) {
  return Math.min(Math.max(value, least), most);
}
