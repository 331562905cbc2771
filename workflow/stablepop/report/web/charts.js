// When and how the charts are drawn: those in view first, closed ones not at all.

const CHARTS = new Map(PAGE.charts.map((chart) => [chart.id, chart]));
const MOST_POINTS = 6000;
const stale = new Set();
let drawing = false;

/** The chart of any indicator over time, which the reader picks. */
function trendChart() {
  const whole = { type: "int", unit: "year", label: "Year" };
  const columns = { location: whole, year: whole, [state.trend]: PAGE.measures[state.trend] };
  return {
    id: "trend",
    title: columns[state.trend].label,
    x: "year",
    y: [state.trend],
    kind: "line",
    scope: "location",
    columns,
  };
}

async function subjectsOf(chart) {
  const subjects = chosen().map(async (location, position) => {
    const everyYear = await chartRows(chart, location);
    const { name } = PLACES[location];
    if (chart.scope === "location" || !("year" in chart.columns)) return { name, position, rows: everyYear };
    const year = nearest(everyYear, state.year ?? 9999, (row) => row.year)?.year;
    const rows = everyYear.filter((row) => row.year === year);
    return { name, position, rows, everyYear, when: rows.length && yearName(year, location) };
  });
  return Promise.all(subjects);
}

async function contentOf(chart) {
  if (chart.scope === "all") {
    const rows = await chartRows(chart);
    const oneYear = !chart.blocks && rows.length > MOST_POINTS && chart.x !== "year";
    const traces = crowdTraces(chart, oneYear ? rows.filter((row) => row.year === state.year) : rows);
    return { traces, axes: {}, subject: [joined("All locations", oneYear && yearName(state.year))] };
  }
  const subjects = await subjectsOf(chart);
  const special = SPECIAL[chart.id] ?? {};
  const named = ({ name, when, rows, key, position }) => {
    const text = seriesOf(chart, rows).length ? joined(name, when, key) : `No values for ${name}`;
    const coloured = subjects.length > 1 && !subjects[1].key;
    return [position ? " · " : "", element("span", { class: coloured ? `side-${position}` : "" }, text)];
  };
  // Counts of two locations can be a thousand times apart, which would flatten the smaller.
  const relative =
    subjects.length > 1 &&
    chart.y.every((y) => chart.columns[y].type === "float" && !chart.columns[y].digits);
  for (const each of relative ? subjects : [])
    each.scale = 100 / Math.max(...each.rows.map((row) => Math.abs(row[chart.y[0]]) || 0));
  return {
    traces: (special.traces ?? panelTraces)(chart, subjects),
    axes: relative ? { y: { title: "% of each location's peak" } } : (special.axes?.(chart, subjects) ?? {}),
    subject: subjects.flatMap(named),
  };
}

function decades(traces) {
  const values = traces.flatMap((each) => each.y).filter((value) => value > 0);
  return Math.log10(Math.max(...values) / Math.min(...values));
}

function layoutOf(chart, { traces, axes }, plot) {
  const columns = chart.y.map((y) => chart.columns[y]);
  const units = [...new Set(columns.map((column) => column.unit))].join("; ");
  const full = withUnit(columns[0]);
  const derived = columns.length === 1 && full.length < 44 ? full : units[0].toUpperCase() + units.slice(1);
  const title = chart.axis || derived;
  const axis = (text, own) => ({
    fixedrange: true,
    automargin: true,
    gridcolor: "#ebedf0",
    zerolinecolor: "#aab0b8",
    ticklabelstandoff: 3,
    exponentformat: "B",
    minexponent: 6,
    ...own,
    title: { text: literal(own.title ?? text), standoff: 8, font: { size: 12 } },
  });
  const words = chart.columns[chart.x].type === "text";
  const xs = [...new Set(traces.flatMap((each) => each.x))];
  const few = chart.columns[chart.x].type !== "float" && !words && xs.length < 8;
  // On a linear axis, the ages 0 and 1 would make every bar one year wide.
  const groups = chart.kind === "bar" && chart.x === "age" && xs.includes(1) && !xs.includes(2);
  const inRange = chart.x === "year" && Math.min(...xs) <= state.year && state.year <= Math.max(...xs);
  const now = {
    type: "line",
    layer: "below",
    x0: state.year,
    x1: state.year,
    yref: "paper",
    y0: 0,
    y1: 1,
    line: { color: "#dfe3e8", width: 5 },
  };
  const dates = chart.columns[chart.x].unit === "year" && { tickformat: "d", hoverformat: "d" };
  return {
    width: plot.clientWidth,
    height: plot.clientHeight,
    margin: { l: 56, r: 20, t: 30, b: 42 },
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: "#3c434c" },
    xaxis: axis(withUnit(chart.columns[chart.x]), {
      showgrid: false,
      zeroline: false,
      showline: true,
      linecolor: "#aab0b8",
      ticks: "outside",
      tickcolor: "#aab0b8",
      type: words ? "category" : "linear",
      ...(few && { tickvals: xs }),
      ...(groups && { type: "category", categoryarray: [...xs].sort((a, b) => a - b), tickangle: 0 }),
      ...dates,
      ...axes.x,
    }),
    yaxis: axis(title, {
      ...(chart.log && { type: "log", dtick: decades(traces) > 1.5 ? 1 : null, tickformat: "~g" }),
      ...axes.y,
    }),
    shapes: inRange ? [now] : [],
    showlegend: traces.length > 1 || chart.y.length > 1 || Boolean(chart.by),
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom", font: { size: 11 } },
    hovermode:
      chart.kind === "scatter" || chart.scope === "all" || traces.length > 12 ? "closest" : "x unified",
    hoverlabel: { bgcolor: "white", bordercolor: "#aab0b8", font: { color: "#1d232b" } },
    dragmode: false,
    ...axes.layout,
  };
}

/** The drawn values as a table, for the keyboard, screen readers and copying. */
function listNumbers(figure) {
  const details = figure.querySelector("details");
  if (!details.open || !figure.drawn) return;
  const { chart, series } = figure.drawn;
  const cell = (tag, text) => element(tag, { class: "number" }, text);
  const pairs = chart.kind === "scatter";
  const header = pairs ? [withUnit(chart.columns[chart.y[0]]), ""] : series.map((each) => each.name);
  const values = series.map((each) => new Map(each.labels.map((label, i) => [label, each.numbers[i]])));
  const rows = pairs
    ? series.flatMap((each) =>
        each.labels.map((label, i) => [label, each.numbers[i], series.length > 1 ? each.name : ""]),
      )
    : [...new Set(series.flatMap((each) => each.labels))].map((label) => [
        label,
        ...values.map((own) => own.get(label) ?? "–"),
      ]);
  details.querySelector("table").replaceChildren(
    element(
      "thead",
      {},
      element(
        "tr",
        {},
        [withUnit(chart.columns[chart.x]), ...header].map((text) => cell("th", text)),
      ),
    ),
    element(
      "tbody",
      {},
      rows.map((row) =>
        element(
          "tr",
          {},
          row.map((text) => cell("td", text)),
        ),
      ),
    ),
  );
}

async function draw(figure) {
  const chart = CHARTS.get(figure.dataset.chart) ?? trendChart();
  const plot = figure.querySelector(".plot");
  const content = await contentOf(chart);
  figure.querySelector(".subject").replaceChildren(...content.subject);
  if (chart.id === "trend")
    figure.querySelector(".caption").replaceChildren(...prose(chart.columns[chart.y[0]].description));
  plot.setAttribute(
    "aria-label",
    `${chart.title}. ${figure.querySelector(".subject").textContent}. The numbers follow.`,
  );
  plot.classList.toggle("empty", !content.traces.length);
  figure.drawn = { chart, series: content.traces.flatMap((each) => each.meta ?? []) };
  listNumbers(figure);
  await Plotly.react(plot, content.traces, layoutOf(chart, content, plot), {
    displayModeBar: false,
    typesetMath: false,
    showTips: false,
  });
}

async function drawStale() {
  if (drawing) return;
  drawing = true;
  document.body.dataset.drawn = false;
  const distance = (figure) => Math.abs(figure.getBoundingClientRect().top + 200 - innerHeight / 2);
  try {
    for (;;) {
      // Input comes first, and may make a chart stale again before it is drawn.
      await new Promise((resolve) => setTimeout(resolve));
      const open = [...stale].filter((figure) => !figure.closest("details:not([open])"));
      const [next] = open.sort((a, b) => distance(a) - distance(b));
      if (!next) break;
      stale.delete(next);
      await draw(next);
    }
  } finally {
    drawing = false;
    document.body.dataset.drawn = true;
  }
}

function redraw() {
  for (const figure of all("figure[data-chart]")) stale.add(figure);
  drawStale();
}

function setUpCharts() {
  if (byId("trend")) bindSelect(byId("trend"), "trend", measureOptions());
  for (const details of all("details.analysis")) details.addEventListener("toggle", drawStale);
  for (const figure of all("figure[data-chart]"))
    figure.querySelector("details").addEventListener("toggle", () => listNumbers(figure));
  let width = innerWidth;
  addEventListener("resize", () => {
    if (width !== innerWidth) redraw();
    width = innerWidth;
  });
  onChange(["location", "compare", "year", "trend"], redraw);
}
