// The chosen population's numbers and flags, with those of a second one beside them.

const KEY_MEASURES = ["dissimilarity", "r_lotka", "nrr", "momentum", "e0_female", "e0_male", "e0_both"];

function placeOptions() {
  const sorted = [...PLACES].sort((a, b) => alphabetical(a.name, b.name));
  const options = (places) => places.map((place) => new Option(place.name, place.code));
  const totals = sorted.filter((place) => place.aggregate);
  const group = totals.length ? [element("optgroup", { label: "Totals and groups" }, options(totals))] : [];
  return [...options(sorted.filter((place) => !place.aggregate)), ...group];
}

function showProfile() {
  const subjects = chosen().map((location, position) => ({
    position,
    name: PLACES[location].name,
    row: populationNear(location, state.year),
  }));
  const known = subjects.filter(({ row }) => row !== undefined);
  const title = ({ name, row }) =>
    joined(name, row !== undefined && periodOf(row), INDICATORS.kind[row] === "projection" && "projected");
  const value = (name, { row }) => number(INDICATORS[name][row], PAGE.measures[name].digits);
  const side = ({ position }) => (subjects.length > 1 ? `side-${position}` : "");
  const has = (name, row) => Number.isFinite(INDICATORS[name]?.[row]);
  const bySex = ({ row }) => has("e0_female", row) && has("e0_male", row);
  const isKey = (name) => measureNames.includes(name) && !(name === "e0_both" && known.every(bySex));
  const withError = (name, subject) => {
    const chance = chanceIn(name, subject.row);
    return [value(name, subject), ...(chance ? [element("small", {}, ` ± ${chance.error}`)] : [])];
  };

  byId("profile-title").replaceChildren(
    ...subjects.flatMap((subject, i) => [
      i ? " and " : "",
      element("span", { class: side(subject) }, title(subject)),
    ]),
  );
  byId("key-numbers").replaceChildren(
    ...KEY_MEASURES.filter(isKey).map((name) =>
      element(
        "div",
        { "data-measure": name, title: PAGE.measures[name].description },
        element("dt", {}, PAGE.measures[name].label),
        known.map((subject) => element("dd", { class: `value ${side(subject)}` }, withError(name, subject))),
        element("dd", { class: "unit" }, PAGE.measures[name].unit),
      ),
    ),
  );
  byId("causes").replaceChildren(...known.flatMap(causesOf));
  byId("flags").replaceChildren(...known.flatMap(remarksOn));
  byId("every-indicator").replaceChildren(
    element(
      "thead",
      {},
      element(
        "tr",
        {},
        element("th", {}, "Indicator"),
        known.map((each) => element("th", { class: "number" }, title(each))),
      ),
    ),
    element(
      "tbody",
      {},
      Object.entries(PAGE.measures).map(([name, column]) =>
        element(
          "tr",
          { "data-measure": name },
          element(
            "th",
            { scope: "row" },
            withUnit(column),
            element("small", { class: "meaning" }, prose(column.description)),
          ),
          known.map((subject) => element("td", { class: "number" }, value(name, subject))),
        ),
      ),
    ),
  );
}

function causesOf({ name, row }) {
  const parts = Object.entries(CAUSES)
    .map(([cause, label]) => ({ cause, label, value: INDICATORS[`dissimilarity_${cause}`]?.[row] }))
    .sort((a, b) => b.value - a.value);
  if (!parts.every(({ value }) => Number.isFinite(value))) return [];
  if (parts.every(({ cause, value }) => cause === "inherited" || value === 0))
    return element("p", {}, `${name} has inherited all of its Δ from before its series begins.`);
  const [largest, ...others] = parts.map(({ label, value }) => `${number(value, 1)} from ${label}`);
  const rest = `, ${others[0]}, ${others[1]} and ${others[2]}.`;
  return element("p", {}, `Δ of ${name} is the sum of `, element("strong", {}, largest), rest);
}

function remarksOn({ name, row }) {
  const codes = flagsOf(row);
  const flags = codes.map((code) =>
    element(
      "li",
      { class: "flag" },
      `${name} is flagged `,
      element("code", {}, code),
      ". ",
      prose(PAGE.flags[code].meaning),
    ),
  );
  const moved =
    INDICATORS.year[row] === state.year
      ? ""
      : `${name} has no results for ${yearName(state.year)}, so its nearest year is shown. `;
  const remark = moved + (codes.length ? "" : `${name} has no data flags in ${periodOf(row)}.`);
  const chance = chanceIn("dissimilarity", row);
  const onChance =
    chance &&
    `Δ of ${name} has a standard error of ${chance.error}. ` +
      `Chance alone would give a stable population of its size a Δ of ${chance.level}.`;
  return [...[onChance, remark].filter(Boolean).map((text) => element("li", {}, text)), ...flags];
}

function setUpProfile() {
  bindSelect(byId("location"), "location", placeOptions());
  bindSelect(byId("compare"), "compare", [new Option("None", ""), ...placeOptions()]);
  for (const id of ["location", "compare"]) byId(id).closest("label").hidden = PLACES.length < 2;
  onChange(["location", "compare", "year"], showProfile);
}
