// The selection, which the address keeps, and the controls that set it.

const measureNames = Object.keys(PAGE.measures);
const firstOf = (...names) => [...names, ...measureNames].find((name) => measureNames.includes(name));
const OPENING = {
  ...PAGE.opening,
  compare: "",
  trend: firstOf("nrr", "e0_male"),
  x: firstOf(...["tfr", "e0_male", ...measureNames].filter((name) => name !== PAGE.opening.indicator)),
  y: PAGE.opening.indicator,
  section: "",
};
const state = { ...OPENING };
const listeners = [];

const onChange = (keys, listener) => listeners.push({ keys, listener });

/** The chosen locations' indices: the profile's, then the one laid over it. */
const chosen = () =>
  [...new Set([state.location, state.compare])]
    .filter((code) => placeIndex.has(code))
    .map((code) => placeIndex.get(code));

function notify(keys) {
  for (const each of listeners) if (each.keys.some((key) => keys.includes(key))) each.listener();
}

let addressTimer;

function select(change) {
  Object.assign(state, change);
  notify(Object.keys(change));
  // Browsers refuse a flood of changes to the address, as from a dragged slider.
  clearTimeout(addressTimer);
  addressTimer = setTimeout(writeAddress, 120);
}

function writeAddress() {
  // Location and year are always kept, so that a link outlasts a rebuild with another opening.
  const kept = Object.entries(state).filter(
    ([key, value]) => !missing(value) && (value !== OPENING[key] || key === "location" || key === "year"),
  );
  history.replaceState(null, "", `#${new URLSearchParams(kept)}`);
}

function readAddress() {
  const given = new URLSearchParams(location.hash.slice(1));
  const among = (key, allowed) => (allowed(given.get(key)) ? given.get(key) : OPENING[key]);
  const measure = (key) => among(key, (name) => measureNames.includes(name));
  Object.assign(state, {
    location: among("location", (code) => placeIndex.has(code)),
    compare: among("compare", (code) => placeIndex.has(code)),
    indicator: measure("indicator"),
    trend: measure("trend"),
    x: measure("x"),
    y: measure("y"),
    year: nearest(YEARS, Number(among("year", (year) => /^\d+$/.test(year)))),
    nearest: given.has("nearest") ? given.get("nearest") === "true" : OPENING.nearest,
    section: among("section", (id) => id && byId(id)),
  });
  notify(Object.keys(state));
  if (state.section) goTo(state.section);
}

function goTo(id) {
  const target = byId(id);
  if (!target) return;
  target.tabIndex = -1;
  target.scrollIntoView();
  target.focus({ preventScroll: true });
}

function openProfile(code) {
  select({ location: code, section: "profile" });
  goTo("profile");
}

function bindSelect(control, key, options) {
  control.append(...options);
  control.addEventListener("change", () => select({ [key]: control.value }));
  onChange([key], () => (control.value = state[key]));
}

const measureOptions = () =>
  [...groupBy(measureNames, (name) => PAGE.measures[name].owner)].flatMap(([label, names]) => {
    const options = names.map((name) => new Option(PAGE.measures[name].label, name));
    return label ? element("optgroup", { label }, options) : options;
  });

function bindYear(field) {
  const [slider, label] = [field.querySelector("input"), field.querySelector("output")];
  field.hidden = YEARS.length < 2;
  slider.max = YEARS.length - 1;
  slider.addEventListener("input", () => select({ year: YEARS[slider.value] }));
  onChange(["year"], () => {
    slider.value = YEARS.indexOf(state.year);
    label.textContent = yearName(state.year);
    slider.setAttribute("aria-valuetext", label.textContent);
  });
}

function bindNearest(box) {
  box.closest("label").hidden = POPULATIONS.length === YEARS.length * populationsOf.size;
  box.addEventListener("change", () => select({ nearest: box.checked }));
  onChange(["nearest"], () => (box.checked = state.nearest));
}

/** Links within the page move the view without losing the selection from the address. */
function followLink(event) {
  const link = event.target.closest('a[href^="#"]');
  if (!link || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  if ("location" in link.dataset) {
    if (link.closest("#answer")) select({ year: OPENING.year });
    return openProfile(link.dataset.location);
  }
  select({ section: link.hash.slice(1) });
  goTo(state.section);
}
