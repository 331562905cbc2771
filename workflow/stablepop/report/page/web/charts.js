// When and how the charts are drawn: those in view first, closed ones not at all.

const CHARTS = new Map(PAGE.charts.map((chart) => [chart.id, chart]));
const MOST_POINTS = 6000;
const MADE = { trend: trendChart, pyramid: pyramidChart, pairs: pairsChart };
const stale = new Set();
let drawing = false;
let library;

/** The chart of any indicator over time, which the reader picks. */
function trendChart() {
  const whole = { type: "int", unit: "year", label: "Year" };
  const columns = { location: whole, year: whole, [state.trend]: PAGE.measures[state.trend] };
  return {
    id: "trend",
    title: columns[state.trend].label,
    caption: columns[state.trend].description,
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

/** Whom a chart shows, and when. */
function subjectLine(subjects, hasValues) {
  const coloured = subjects.length > 1 && !subjects[1].key;
  return subjects.flatMap((subject) => {
    const { name, when, key, position } = subject;
    const text = hasValues(subject) ? joined(name, when, key) : `No values for ${name}`;
    return [position ? " · " : "", element("span", { class: coloured ? `side-${position}` : "" }, text)];
  });
}

async function contentOf(chart) {
  if (chart.content) return chart.content(chart);
  if (chart.scope === "all") {
    const rows = await chartRows(chart);
    const oneYear = !chart.blocks && rows.length > MOST_POINTS && chart.x !== "year";
    const traces = crowdTraces(chart, oneYear ? rows.filter((row) => row.year === state.year) : rows);
    return { traces, axes: {}, subject: [joined("All locations", oneYear && yearName(state.year))] };
  }
  const subjects = await subjectsOf(chart);
  const special = SPECIAL[chart.id] ?? {};
  // Counts of two locations can be a thousand times apart, which would flatten the smaller.
  const relative =
    subjects.length > 1 &&
    chart.y.every((y) => chart.columns[y].type === "float" && !chart.columns[y].digits);
  for (const each of relative ? subjects : [])
    each.scale = 100 / Math.max(...each.rows.map((row) => Math.abs(row[chart.y[0]]) || 0));
  return {
    traces: (special.traces ?? panelTraces)(chart, subjects),
    axes: relative ? { y: { title: "% of each location's peak" } } : (special.axes?.(chart, subjects) ?? {}),
    subject: subjectLine(subjects, ({ rows }) => seriesOf(chart, rows).length),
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

/** The drawn values as rows of text under a header. */
function sheetOf(chart, traces) {
  const series = traces.flatMap((each) => each.meta ?? []);
  const x = withUnit(chart.columns[chart.x]);
  if (chart.kind === "scatter") {
    const rows = series.flatMap((each) =>
      each.labels.map((label, i) => [label, each.numbers[i], ...(series.length > 1 ? [each.name] : [])]),
    );
    const header = [x, withUnit(chart.columns[chart.y[0]]), ...(series.length > 1 ? ["Series"] : [])];
    return { rows: [header, ...rows], isNumber: (place) => place < 2 };
  }
  const values = series.map((each) => new Map(each.labels.map((label, i) => [label, each.numbers[i]])));
  const rows = [...new Set(series.flatMap((each) => each.labels))].map((label) => [
    label,
    ...values.map((own) => own.get(label) ?? "–"),
  ]);
  const header = [x, ...series.map(({ name, unit }) => withUnit({ label: name, unit }))];
  return {
    rows: [header, ...rows],
    isNumber: (place) => place > 0 || chart.columns[chart.x].type !== "text",
  };
}

/** For the keyboard, screen readers and copying. */
function listNumbers(figure) {
  const details = figure.querySelector("details");
  if (!details.open || !figure.sheet) return;
  const { rows, isNumber } = figure.sheet();
  const line = (tag, row) =>
    element(
      "tr",
      {},
      ...row.map((text, place) => element(tag, isNumber(place) ? { class: "number" } : {}, text)),
    );
  const body = rows.slice(1).map((row) => line("td", row));
  details
    .querySelector("table")
    .replaceChildren(element("thead", {}, line("th", rows[0])), element("tbody", {}, body));
}

async function loadLibrary() {
  document.body.append(element("script", {}, await inflated(byId("library").textContent).text()));
}

const chartIn = (figure) => CHARTS.get(figure.dataset.chart) ?? MADE[figure.dataset.chart]();

/** From the selection and not from the drawing, which may still be waiting its turn. */
async function sheetToSave(figure) {
  const chart = chartIn(figure);
  const { sheet, traces, subject } = await contentOf(chart);
  return {
    name: joined(chart.title, element("p", {}, subject).textContent),
    ...(sheet ?? sheetOf(chart, traces)),
  };
}

async function draw(figure) {
  const chart = chartIn(figure);
  const plot = figure.querySelector(".plot");
  const content = await contentOf(chart);
  figure.querySelector(".subject").replaceChildren(...content.subject);
  if (chart.id in MADE)
    figure.querySelector(".caption").replaceChildren(...prose(content.caption ?? chart.caption));
  plot.setAttribute(
    "aria-label",
    `${chart.title}. ${figure.querySelector(".subject").textContent}. The numbers follow.`,
  );
  plot.classList.toggle("empty", !content.traces.length);
  figure.sheet = () => content.sheet ?? sheetOf(chart, content.traces);
  listNumbers(figure);
  await (library ??= loadLibrary());
  await Plotly.react(plot, content.traces, layoutOf(chart, content, plot), {
    displayModeBar: false,
    typesetMath: false,
    showTips: false,
  });
  if (chart.onClick) plot.removeAllListeners("plotly_click").on("plotly_click", chart.onClick);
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

function redraw(selector = "figure[data-chart]") {
  for (const figure of all(selector)) stale.add(figure);
  drawStale();
}

function setUpCharts() {
  if (byId("trend")) bindSelect(byId("trend"), "trend", measureOptions());
  for (const details of all("details.analysis")) details.addEventListener("toggle", drawStale);
  for (const figure of all("figure[data-chart]")) {
    figure.querySelector("details").addEventListener("toggle", () => listNumbers(figure));
    figure.querySelector("details").before(saveButton(() => sheetToSave(figure)));
  }
  let width = innerWidth;
  addEventListener("resize", () => {
    if (width !== innerWidth) redraw();
    width = innerWidth;
  });
  onChange(["location", "compare", "year"], redraw);
  onChange(["trend"], () => redraw("[data-chart=trend]"));
  onChange(["x", "y", "nearest"], () => redraw("[data-chart=pairs]"));
}
