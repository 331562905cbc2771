// The population pyramid. A series is one sex's observed, stable or stationary persons by age group.

const SIDES = {
  male: { label: "Males", sign: -1, colour: COLOURS[2] },
  female: { label: "Females", sign: 1, colour: COLOURS[0] },
  both: { label: "Both sexes", sign: 1, colour: COLOURS[3] },
};
const PYRAMID_SOURCES = ["ages", "males", "ratio_at_0", "ratios", "stationary"];
const total = (values) => values.reduce((a, b) => a + b, 0);

const pyramidChart = () => ({
  id: "pyramid",
  title: "Population pyramid",
  x: "share",
  y: ["age"],
  kind: "scatter",
  columns: {
    share: { type: "float", label: "Share", unit: "%" },
    age: { type: "int", label: "Age", unit: "years" },
  },
  content: pyramidContent,
});

/** One population's series, from its rows in each source. The sexes of one kind are in their true proportion. */
function pyramidSeries({ ages, males, ratio_at_0, ratios, stationary }, population) {
  const series = [];
  const add = (sex, kind, rows, value) => {
    const groups = rows.map((row) => ({ age: row.age, value: value(row) }));
    if (groups.some(({ value }) => value > 0)) series.push({ sex, kind, groups });
  };
  const perWoman = INDICATORS.population_male?.[population] / INDICATORS.population_female?.[population];
  add("male", "observed", males, (row) => row.share_observed_male * (perWoman || 1));
  if (ages.some((row) => row.observed > 0)) add("female", "observed", ages, (row) => row.observed);
  else {
    const ratioAt = new Map(ratios.map((row) => [row.age, row.observed]));
    add("female", "observed", males, (row) => (row.share_observed_male * perWoman) / ratioAt.get(row.age));
  }
  if (ages.some((row) => row.stable > 0)) {
    const girls = total(ages.filter((row) => row.age < males[1]?.age).map((row) => row.stable));
    const stablePerWoman = (ratio_at_0[0]?.stable * girls) / males[0]?.share_stable_male;
    add("male", "stable", males, (row) => row.share_stable_male * stablePerWoman);
    add("female", "stable", ages, (row) => row.stable);
    return series;
  }
  const tables = groupBy(stationary, (row) => row.sex);
  if (tables.has("female") && tables.has("male")) tables.delete("both");
  // A table of both sexes and one of a single sex do not make two halves.
  for (const sex of tables.has("both") ? ["both"] : ["male", "female"])
    add(sex, "stationary", tables.get(sex) ?? [], (row) => row.nLx);
  return tables.has("both") ? series.filter(({ sex }) => sex === "both") : series;
}

/** On the groups that all the series share, in percent of their kind. The open group gets the width before it. */
function inPercent(series) {
  const [first = [], ...others] = series.map(({ groups }) => groups.map(({ age }) => age));
  const bounds = first.filter((age) => others.every((ages) => ages.includes(age)));
  const sumOf = (groups) => total(groups.map(({ value }) => value || 0));
  return series.map(({ sex, kind, groups }) => {
    const whole = sumOf(series.filter((each) => each.kind === kind).flatMap((each) => each.groups));
    const pooled = bounds.map((age, i) => {
      const within = groups.filter((group) => group.age >= age && !(group.age >= bounds[i + 1]));
      const percent = (100 * total(within.map(({ value }) => value))) / whole;
      const width = bounds[i + 1] - age || age - bounds[i - 1] || 1;
      return { age, width, percent, height: percent / width, label: ageGroup(age, bounds[i + 1] - age) };
    });
    return { sex, kind, groups: pooled };
  });
}

/** A location's series in the nearest year that the page holds whole, and the scale that suits all its years. */
async function pyramidOf(location, position) {
  const sources = PYRAMID_SOURCES.map((id) => CHARTS.get(id));
  const rows = await Promise.all(sources.map((chart) => (chart ? chartRows(chart, location) : [])));
  const byYear = rows.map((own) => groupBy(own, (row) => row.year));
  const isWhole = (year) => byYear.every((own, i) => own.has(year) || !own.size || !sources[i].note);
  const years = [...new Set(byYear.flatMap((own) => [...own.keys()]))].sort((a, b) => a - b);
  const everyYear = new Map(
    (years.some(isWhole) ? years.filter(isWhole) : years).map((year) => {
      const own = Object.fromEntries(PYRAMID_SOURCES.map((id, i) => [id, byYear[i].get(year) ?? []]));
      return [year, inPercent(pyramidSeries(own, populationNear(location, year)))];
    }),
  );
  const groups = [...everyYear.values()].flat().flatMap((each) => each.groups);
  const year = nearest([...everyYear.keys()], state.year);
  return {
    name: PLACES[location].name,
    position,
    when: yearName(year, location),
    series: everyYear.get(year) ?? [],
    reach: groups.reduce((most, { height }) => Math.max(most, height || 0), 0),
    oldest: groups.reduce((most, { age, width }) => Math.max(most, age + width), 0),
  };
}

function pyramidTraces(subject, compared) {
  const { name, position, series } = subject;
  return series.map(({ sex, kind, groups }, i) => {
    const { label, sign, colour: own } = SIDES[sex];
    const colour = compared ? COLOURS[position] : own;
    const title = joined(compared && name, label, kind);
    const filled = kind === "observed" || series.every((each) => each.kind !== "observed");
    const numbers = groups.map(({ percent }) => number(percent, 2));
    const tips = groups.map((group, j) => literal(`${title}: ${numbers[j]}% aged ${group.label}`));
    const x = groups.map(({ height }) => sign * height);
    const bars = {
      type: "bar",
      orientation: "h",
      width: groups.map(({ width }) => width),
      marker: {
        color: `${colour}${compared ? "48" : "70"}`,
        line: { color: "white", width: groups.length > 40 ? 0 : 0.5 },
      },
    };
    return {
      x,
      y: groups.map(({ age, width }) => age + width / 2),
      name: kind[0].toUpperCase() + kind.slice(1),
      legendgroup: kind,
      showlegend: !position && series.findLastIndex((each) => each.kind === kind) === i,
      hovertext: tips,
      hovertemplate: "%{hovertext}<extra></extra>",
      meta: { name: title, unit: "%", labels: groups.map((group) => group.label), numbers },
      ...(filled ? bars : { mode: "lines", line: { color: compared ? colour : ALONE[1], width: 2 } }),
    };
  });
}

function pyramidCaption(series) {
  const has = (key, value) => series.some((each) => each[key] === value);
  const halves = has("sex", "male") && has("sex", "female");
  return [
    has("kind", "stable") && "The stable population is the one that the period's rates lead to.",
    has("kind", "stationary") &&
      "The stationary population is the one that the period's death rates would give with constant births" +
        (halves ? ", as many of boys as of girls." : "."),
    !has("sex", "male") &&
      has("kind", "stable") &&
      "Males need their own death rates, and the analysis `sexes`.",
    "The open age group is drawn as wide as the one before it.",
    PYRAMID_SOURCES.map((id) => CHARTS.get(id)?.note).find(Boolean),
  ]
    .filter(Boolean)
    .join(" ");
}

async function pyramidContent(chart) {
  const subjects = await Promise.all(chosen().map(pyramidOf));
  const traces = subjects.flatMap((subject) => pyramidTraces(subject, subjects.length > 1));
  const series = subjects.flatMap((subject) => subject.series);
  const sides = [...new Set(series.map(({ sex }) => SIDES[sex]))];
  const most = (key) => Math.max(...subjects.map((subject) => subject[key])) || 1;
  const reach = 1.04 * most("reach");
  const step = [0.1, 0.25, 0.5, 1, 2, 5, 10, 50].find((each) => reach / each < 5);
  const ticks = Array.from({ length: 9 }, (_, i) => (i - 4) * step);
  const corner = (sign) => ({
    text: sides.flatMap((side) => (side.sign === sign ? side.label : [])).join("; "),
    ...{ xref: "paper", yref: "paper", x: 0.5 + 0.49 * sign, y: 1, showarrow: false },
  });
  const signs = [-1, 1].filter((sign) => sides.some((side) => side.sign === sign));
  return {
    traces,
    axes: {
      x: {
        title: "Share (% per year of age)",
        range: [-1, 1].map((sign) => (signs.includes(sign) ? sign * reach : 0)),
        tickvals: ticks,
        ticktext: ticks.map((tick) => String(Number(Math.abs(tick).toFixed(2)))),
        zeroline: true,
      },
      y: { range: [0, 1.08 * most("oldest")] },
      layout: { barmode: "overlay", annotations: signs.map(corner), showlegend: true },
    },
    subject: subjectLine(subjects, (subject) => subject.series.length),
    caption: pyramidCaption(series),
    sheet: sheetOf({ ...chart, kind: "line", x: "age" }, traces),
  };
}
