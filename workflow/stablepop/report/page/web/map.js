// The map. Its classes hold for all years, so that moving the year shows the change.

// After ColorBrewer's YlGnBu and PuOr, both safe for colour-blind readers.
const SEQUENTIAL = ["#ffffcc", "#c7e9b4", "#7fcdbb", "#41b6c4", "#1d91c0", "#225ea8", "#0c2c84"];
const BELOW = ["#fee0b6", "#fdb863", "#e08214", "#b35806", "#7f3b08", "#552705"];
const ABOVE = ["#d5cbf0", "#ab9fd4", "#8073ac", "#542788", "#2d004b", "#1a002b"];

const scales = new Map();
const marks = new Map();
const isSkewed = (low, high) => low > 0 && high > 300 * low;

/** At most seven classes with round bounds, over the middle 98% of an indicator's values. */
function colourScale(name) {
  const sorted = INDICATORS[name].filter(
    (value, row) => Number.isFinite(value) && isRanked(INDICATORS.location[row]),
  );
  sorted.sort((a, b) => a - b);
  const [low, high] = [0.01, 0.99].map((share) => sorted[Math.round(share * (sorted.length - 1))]);
  let breaks = [];
  if (isSkewed(low, high)) {
    const top = Math.floor(Math.log10(high));
    breaks = [5, 4, 3, 2, 1, 0].map((down) => 10 ** (top - down)).filter((bound) => bound > low);
  } else if (high > low) {
    const power = 10 ** Math.floor(Math.log10((high - low) / 7));
    const inside = (step) => Math.ceil(high / step) - Math.floor(low / step) - 1;
    const step = [1, 2, 2.5, 4, 5, 10, 20].map((factor) => factor * power).find((each) => inside(each) < 7);
    breaks = Array.from({ length: inside(step) }, (_, i) =>
      Number(((Math.floor(low / step) + 1 + i) * step).toPrecision(10)),
    );
  }
  const zero = breaks.indexOf(0);
  const colours = [...breaks, Infinity].map((_, i) => {
    if (zero >= 0) return i <= zero ? BELOW[zero - i] : ABOVE[i - zero - 1];
    return SEQUENTIAL[breaks.length ? Math.round((6 * i) / breaks.length) : 3];
  });
  return { breaks, colours, of: (value) => colours[breaks.filter((bound) => value >= bound).length] };
}

function setUpMap() {
  const map = byId("map");
  map.setAttribute("viewBox", PAGE.map.box.join(" "));
  const add = (code, name, mark) => {
    map.append(mark);
    if (code === null) return (mark.dataset.tip = name && `${name}: not in the data`);
    mark.dataset.code = code;
    marks.set(code, [...(marks.get(code) ?? []), mark]);
  };
  const r = Math.max(PAGE.map.box[2], 1.5 * PAGE.map.box[3]) / (PAGE.map.file ? 180 : 290);
  for (const [code, name, d] of PAGE.map.shapes) add(code, name, element("path", { d }));
  for (const [code, name, [cx, cy]] of PAGE.map.dots) add(code, name, element("circle", { cx, cy, r }));
  map.addEventListener(
    "click",
    ({ target }) => placeIndex.has(target.dataset.code) && openProfile(target.dataset.code),
  );
  map.addEventListener("pointermove", showTip);
  map.addEventListener("pointerleave", () => (byId("tip").hidden = true));
  onChange(["location", "compare"], outlineChosen);
}

function paintMap(entries) {
  if (!scales.has(state.indicator)) scales.set(state.indicator, colourScale(state.indicator));
  const [scale, column] = [scales.get(state.indicator), PAGE.measures[state.indicator]];
  const byCode = new Map(entries.map((entry) => [entry.code, entry]));
  for (const [code, shapes] of marks) {
    const entry = byCode.get(code);
    const { name } = PLACES[placeIndex.get(code)];
    const chance = entry && chanceIn(state.indicator, entry.row);
    const error = chance ? ` ± ${chance.error}` : "";
    for (const shape of shapes) {
      shape.style.fill = entry ? scale.of(entry.value) : "";
      shape.dataset.tip = entry
        ? `${name}, ${periodOf(entry.row)}: ${number(entry.value, column.digits)}${error}`
        : `${name}: no value`;
    }
  }
  const brief = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 5 });
  byId("legend").replaceChildren(
    ...scale.colours.map((colour, i) =>
      element(
        "span",
        { style: `background:${colour}` },
        element("b", {}, i ? brief.format(scale.breaks[i - 1]).replace("-", "−") : ""),
      ),
    ),
  );
  byId("legend-unit").textContent = column.unit;
  byId("map").setAttribute(
    "aria-label",
    `Map of ${column.label} in ${yearName(state.year)}. The ranking gives the same values.`,
  );
}

function outlineChosen() {
  for (const outline of all("#map .outline")) outline.remove();
  for (const shape of [state.location, state.compare].flatMap((code) => (code && marks.get(code)) || [])) {
    const outline = shape.cloneNode();
    outline.setAttribute("class", "outline");
    for (const name of ["style", "data-code", "data-tip"]) outline.removeAttribute(name);
    byId("map").append(outline);
  }
}

function showTip(event) {
  const tip = byId("tip");
  tip.textContent = event.target.dataset.tip ?? "";
  tip.hidden = !tip.textContent;
  tip.style.left = `${Math.max(0, Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 20))}px`;
  tip.style.top = `${event.clientY + 16}px`;
}
