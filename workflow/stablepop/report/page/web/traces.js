// What a chart draws: Plotly traces from its rows. Each trace's `meta` names it in the table of numbers.

// After Okabe and Ito. The first two stand for the chosen location and the one laid over it.
const COLOURS = [
  "#0072b2",
  "#d55e00",
  "#009e73",
  "#cc79a7",
  "#e69f00",
  "#56b4e9",
  "#333333",
  "#8a9099",
  "#882255",
];
const ALONE = [COLOURS[0], "#333333", ...COLOURS.slice(2, 6), COLOURS[1], ...COLOURS.slice(7)];
const DASHES = ["solid", "6px,3px", "2px,2px", "8px,2px,2px,2px"];
const SECOND = { line: "dashed", bar: "hatched", scatter: "diamonds" };
const SYMBOLS = ["circle", "diamond", "square", "triangle-up", "cross", "x"];

/** Plotly reads tags and entities in any text. */
const literal = (text) => String(text).replace(/[&<>%]/g, (sign) => `&#${sign.charCodeAt(0)};`);
const spoken = (label) => String(label).replace(/(?<=[a-z])_(?=[a-z])/g, " ");
const joined = (...parts) => parts.filter(Boolean).join(", ");
const ageGroup = (age, width) =>
  missing(width) ? `${age}+` : width > 1 ? `${age}–${age + width - 1}` : `${age}`;
const shade = (share) => `hsl(${170 + 65 * share} 60% ${62 - 38 * share}%)`;

function trace(chart, name, rows, y, looks) {
  const column = chart.columns[y];
  const x = rows.map((row) => (chart.x === "location" ? PLACES[row.location].name : row[chart.x]));
  const numbers = rows.map((row) => shown(row[y], column));
  const labels = rows.map((row, i) => (chart.x === "location" ? x[i] : shown(x[i], chart.columns[chart.x])));
  const whose = (row) => (chart.scope === "all" ? joined(PLACES[row.location]?.name, row.year) : "");
  const alone = chart.kind === "scatter" || chart.scope === "all";
  const tip = (row, i) =>
    alone
      ? [
          whose(row) || name,
          `${chart.columns[chart.x].label}: ${labels[i]}`,
          `${column.label}: ${numbers[i]}`,
        ]
          .map(literal)
          .join("<br>")
      : literal(`${name}: ${numbers[i]}`);
  return {
    name: literal(name),
    x: x.map((value) => (typeof value === "string" ? literal(spoken(value)) : value)),
    y: rows.map((row) => row[y]),
    hovertext: rows.map(tip),
    hovertemplate: "%{hovertext}<extra></extra>",
    meta: {
      name,
      unit: column.unit,
      labels: labels.map((label, i) => (chart.x === "location" ? label : joined(whose(rows[i]), label))),
      numbers,
    },
    ...looks,
  };
}

/** Without the empty years before a series begins and after it ends, which would squeeze it aside. */
function withinValues(rows, y) {
  const years = rows.filter((row) => !missing(row[y])).map((row) => row.year);
  const [first, last] = [years.reduce((a, b) => Math.min(a, b)), years.reduce((a, b) => Math.max(a, b))];
  return rows.filter((row) => row.year >= first && row.year <= last);
}

/** One series for each y column and each value of `by`. */
function seriesOf(chart, rows) {
  const named = (value) => {
    if (chart.by === "location") return PLACES[value].name;
    if (chart.by.endsWith("_location")) return PLACES[placeIndex.get(value)]?.name ?? value;
    const column = chart.columns[chart.by];
    return typeof value === "number" && chart.by !== "year"
      ? `${column.label} ${shown(value, column)}`
      : spoken(value ?? "");
  };
  return [...groupBy(rows, (row) => (chart.by ? named(row[chart.by]) : ""))].flatMap(([group, some]) =>
    chart.y
      .filter((y) => some.some((row) => !missing(row[y]) && !missing(row[chart.x])))
      .map((y) => ({
        y,
        rows: chart.x === "year" ? withinValues(some, y) : some,
        name: joined(group, (chart.y.length > 1 || !group) && chart.columns[y].label),
      })),
  );
}

function looksOf(chart, colour, variant, count) {
  if (chart.kind === "bar") {
    const pattern = {
      shape: ["", "/", ".", "x"][variant % 4],
      fillmode: "overlay",
      fgcolor: "white",
      size: 5,
    };
    return { type: "bar", marker: { color: colour, pattern } };
  }
  const marker = {
    color: colour,
    size: chart.kind === "scatter" ? 7 : 5,
    symbol: SYMBOLS[variant % SYMBOLS.length],
  };
  if (chart.kind === "scatter") return { mode: "markers", marker };
  return {
    mode: count < 18 ? "lines+markers" : "lines",
    marker,
    line: { color: colour, width: 2, dash: DASHES[variant % 4] },
  };
}

/** `subjects` are the chosen locations, each with its `name`, `rows`, and `everyYear`'s rows. */
function panelTraces(chart, subjects) {
  const series = subjects.flatMap((subject) =>
    seriesOf(chart, subject.rows).map((each) => ({ ...each, subject })),
  );
  const names = [...new Set(series.map((each) => each.name))];
  const crowded = names.length > COLOURS.length;
  // With two locations, colour tells them apart for as long as dashes can tell the series.
  const byPlace = subjects.length > 1 && names.length <= 3;
  if (subjects.length > 1 && !byPlace) subjects[1].key = SECOND[chart.kind];
  return series.map(({ y, rows, name, subject }, position) => {
    const index = names.indexOf(name);
    const colour = byPlace
      ? COLOURS[subject.position]
      : crowded
        ? shade(index / (names.length - 1))
        : ALONE[index];
    const alone = subjects.length === 1 && !crowded && chart.kind !== "bar";
    const looks = looksOf(chart, colour, byPlace || alone ? index : subject.position, rows.length);
    const label = subjects.length === 1 ? name : joined(subject.name, names.length > 1 && name);
    const sorted = chart.kind === "line" ? [...rows].sort((a, b) => a[chart.x] - b[chart.x]) : rows;
    const drawn = trace(chart, label, sorted, y, looks);
    if (subject.scale) drawn.y = drawn.y.map((value) => value * subject.scale);
    // The legend names each series once, and the line above the chart names the locations.
    const first = series.findIndex((each) => each.name === name) === position;
    const showlegend = first && (!crowded || index % Math.ceil(names.length / 6) === 0);
    return names.length > 1 ? { ...drawn, name: literal(name), legendgroup: name, showlegend } : drawn;
  });
}

/** All locations' rows, with the chosen locations marked. */
function crowdTraces(chart, rows) {
  const whole = [
    { rows: rows.filter((row) => missing(row.location) || isRanked(row.location)), position: 0 },
  ];
  const crowd = panelTraces(chart, whole);
  if (chart.kind !== "scatter" || !("location" in chart.columns)) return crowd;
  for (const each of crowd) {
    Object.assign(each.marker, { size: 5, opacity: 0.5 }, crowd.length === 1 && { color: "#8a9099" });
    if (crowd.length === 1) each.showlegend = false;
  }
  const marked = chosen().flatMap((location, position) =>
    chart.y.map((y, i) => {
      const marker = {
        color: COLOURS[position],
        size: 9,
        symbol: SYMBOLS[position],
        line: { color: "white", width: 1 },
      };
      const own = rows.filter((row) => row.location === location);
      return trace(chart, PLACES[location].name, own, y, {
        mode: "markers",
        marker,
        showlegend: !i,
        meta: null,
      });
    }),
  );
  return [...crowd, ...marked];
}

/** Shares are drawn per year of age, so that single ages and groups can be laid over each other. */
function ageTraces(chart, subjects) {
  return subjects.flatMap(({ name, rows, position }) => {
    const colour = COLOURS[position];
    const step = rows[0]?.width;
    const groups = rows.map(({ age, width }) => ageGroup(age, width));
    const looks = {
      observed: {
        fill: "tozeroy",
        fillcolor: `${colour}${position ? "1c" : "38"}`,
        line: { color: colour, width: 1, shape: "hvh" },
      },
      stable: { line: { color: subjects.length > 1 ? colour : ALONE[1], width: 2.5 } },
    };
    return chart.y
      .filter((y) => rows.some((row) => !missing(row[y])))
      .map((y) => {
        const label = joined(subjects.length > 1 && name, chart.columns[y].label);
        const drawn = trace(chart, label, rows, y, { mode: "lines", ...looks[y] });
        Object.assign(drawn, {
          name: chart.columns[y].label,
          legendgroup: y,
          showlegend: !position || !subjects[0].rows.length,
        });
        drawn.x = rows.map((row) => row.age + (row.width || step) / 2);
        drawn.y = rows.map((row) => (100 * row[y]) / (row.width || step));
        drawn.hovertext = rows.map((row, i) =>
          literal(`${label}: ${number(100 * row[y], 2)}% aged ${groups[i]}`),
        );
        drawn.meta = { ...drawn.meta, labels: groups };
        // The steps begin at birth and end with the open group.
        if (y === "observed") {
          drawn.x = [-drawn.x[0], ...drawn.x, drawn.x.at(-1) + step];
          drawn.y = [drawn.y[0], ...drawn.y, drawn.y.at(-1)];
          drawn.hovertext = [drawn.hovertext[0], ...drawn.hovertext, drawn.hovertext.at(-1)];
        }
        return drawn;
      });
  });
}

/** The scale holds for all years, so that the slider shows the ages move. */
function ageAxes(chart, subjects) {
  let [top, end] = [0, 0];
  for (const { everyYear } of subjects) {
    let step = 1;
    for (const { age, width, observed, stable } of everyYear) {
      step = width || step;
      top = Math.max(top, (100 * (observed || 0)) / step, (100 * (stable || 0)) / step);
      end = Math.max(end, age + step);
    }
  }
  return {
    x: { range: [0, end], unifiedhovertitle: { text: "Women" } },
    y: { range: [0, 1.04 * top], title: "Women (% per year of age)" },
  };
}

function rootTraces(chart, subjects) {
  // A negative λ has the imaginary part π / step, and no conjugate.
  const paired = ({ imag }, step) => imag > 0 && Math.abs(imag * step - Math.PI) > 1e-4;
  const stepOf = ({ location, year }) => INDICATORS.age_step[populationNear(location, year)];
  const mirrored = (rows) => [
    ...rows,
    ...rows.filter((row) => paired(row, stepOf(row))).map((row) => ({ ...row, imag: -row.imag })),
  ];
  const traces = panelTraces(
    chart,
    subjects.map((subject) => ({ ...subject, rows: mirrored(subject.rows) })),
  );
  traces.forEach((each, i) => (each.marker.symbol = SYMBOLS[i]));
  return traces;
}

/** The parts as one pile of bars for each location, and the last column, their sum, as dots. */
function causeTraces(chart, subjects) {
  const colours = [COLOURS[0], COLOURS[2], COLOURS[4], "#aab0b8"];
  if (subjects.length > 1) subjects[1].key = SECOND.bar;
  const drawn = subjects.filter(({ rows }) => rows.length);
  return drawn.flatMap(({ name, rows, position }, order) =>
    chart.y.map((y, i) => {
      const { label } = chart.columns[y];
      const marker = { color: "#1d232b", size: rows.length > 40 ? 3 : 6, symbol: SYMBOLS[position] };
      const looks = i < colours.length ? looksOf(chart, colours[i], position) : { mode: "markers", marker };
      return {
        ...trace(chart, joined(subjects.length > 1 && name, label), rows, y, looks),
        name: label,
        legendgroup: y,
        showlegend: !order,
        offsetgroup: String(position),
      };
    }),
  );
}

const PILED = {
  traces: causeTraces,
  axes: () => ({ layout: { barmode: "relative", scattermode: "group", bargap: 0.15, scattergap: 0.15 } }),
};

const SPECIAL = {
  causes: PILED,
  causes_by_age: PILED,
  ages: { traces: ageTraces, axes: ageAxes },
  roots: { traces: rootTraces, axes: () => ({ x: { zeroline: true } }) },
  delta: { axes: () => ({ y: { rangemode: "tozero" } }) },
};
