// Elements and text. Users' text enters the page only as text nodes.

const byId = (id) => document.getElementById(id);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];

function element(tag, attributes = {}, ...children) {
  const drawn = ["path", "circle"].includes(tag);
  const node = drawn
    ? document.createElementNS("http://www.w3.org/2000/svg", tag)
    : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children.flat());
  return node;
}

/** Declared text, with its `code` marked. */
const prose = (text) => text.split("`").map((part, i) => (i % 2 ? element("code", {}, part) : part));

const formats = new Map();

function number(value, digits) {
  if (!Number.isFinite(value)) return "–";
  if (!formats.has(digits)) {
    const options = { minimumFractionDigits: digits, maximumFractionDigits: digits, signDisplay: "negative" };
    formats.set(digits, new Intl.NumberFormat("en", options));
  }
  return formats.get(digits).format(value).replace("-", "−");
}

function shown(value, column) {
  if (column.type === "float") return number(value, column.digits);
  return missing(value) ? "–" : String(value);
}

const missing = (value) => value === null || value === undefined || Number.isNaN(value);
const withUnit = ({ label, unit }) =>
  ["year", "label", "text", "code"].includes(unit) || label.toLowerCase().startsWith(unit)
    ? label
    : `${label} (${unit})`;
const alphabetical = new Intl.Collator("en", { numeric: true }).compare;

function groupBy(items, key) {
  const groups = new Map();
  for (const item of items) {
    const name = key(item);
    if (!groups.has(name)) groups.set(name, []);
    groups.get(name).push(item);
  }
  return groups;
}
