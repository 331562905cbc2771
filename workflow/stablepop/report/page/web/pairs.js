// Any two indicators against each other, with a point for each location.

const REGIONS = [...new Set(PLACES.filter((_, i) => isRanked(i)).map((place) => place.region))].sort(
  alphabetical,
);

function pairsChart() {
  const [x, y] = [PAGE.measures[state.x], PAGE.measures[state.y]];
  return {
    id: "pairs",
    title: `${y.label} against ${x.label}`,
    caption:
      "Pick a point for its profile. The axes hold for all years, so that moving the year shows the change.",
    x: state.x,
    y: [state.y],
    kind: "scatter",
    columns: { [state.x]: x, [state.y]: y },
    content: pairsContent,
    onClick: ({ points }) => openProfile(points[0].customdata),
  };
}

/** Logarithmic for the likes of population sizes. */
function pairsAxis(name) {
  const column = PAGE.measures[name];
  const values = INDICATORS[name].filter(
    (value, row) => Number.isFinite(value) && isRanked(INDICATORS.location[row]),
  );
  const ends = [Math.min, Math.max].map((end) => values.reduce((a, b) => end(a, b), values[0]));
  const log = isSkewed(...ends);
  const [low, high] = log ? ends.map(Math.log10) : ends;
  const room = (high - low) / 30 || 10 ** -column.digits;
  const full = withUnit(column);
  return {
    ...(values.length && { range: [low - room, high + room] }),
    ...(log && { type: "log", dtick: 1, minexponent: 0 }),
    title: full.length < (innerWidth < 600 ? 48 : 70) ? full : column.label,
    zeroline: !log,
    showgrid: true,
  };
}

function pairsContent(chart) {
  const names = [chart.x, ...chart.y];
  const [x, y] = names;
  const placeOf = (row) => PLACES[INDICATORS.location[row]];
  const text = (name, row) => number(INDICATORS[name][row], PAGE.measures[name].digits);
  const tip = (row) => [
    joined(placeOf(row).name, periodOf(row)),
    ...names.map((name) => `${PAGE.measures[name].label}: ${text(name, row)}`),
  ];
  const points = (rows, looks) => ({
    x: rows.map((row) => INDICATORS[x][row]),
    y: rows.map((row) => INDICATORS[y][row]),
    customdata: rows.map((row) => placeOf(row).code),
    hovertext: rows.map((row) => tip(row).map(literal).join("<br>")),
    hovertemplate: "%{hovertext}<extra></extra>",
    mode: "markers",
    ...looks,
  });
  const rows = crossSection(names, state.year, state.nearest);
  rows.sort((a, b) => alphabetical(placeOf(a).name, placeOf(b).name));
  const regions = REGIONS.length > 1 && REGIONS.length <= COLOURS.length ? REGIONS : [null];
  const crowds = regions.map((region, i) =>
    points(
      rows.filter((row) => region === null || placeOf(row).region === region),
      {
        name: literal(region || "No region"),
        showlegend: region !== null,
        marker: { color: COLOURS[i], size: 8, opacity: 0.75, symbol: SYMBOLS[i % SYMBOLS.length] },
      },
    ),
  );
  const axes = { x: pairsAxis(x), y: pairsAxis(y) };
  const marked = rows.filter((row) => chosen().includes(INDICATORS.location[row]));
  const along = (row) => (axes.x.type ? Math.log10(INDICATORS[x][row]) : INDICATORS[x][row]);
  const named = points(marked, {
    mode: "markers+text",
    text: marked.map((row) => literal(placeOf(row).name)),
    textposition: marked.map((row) =>
      2 * along(row) > axes.x.range[0] + axes.x.range[1] ? "middle left" : "middle right",
    ),
    marker: { color: "#1d232b", size: 15, symbol: "circle-open" },
    showlegend: false,
    cliponaxis: false,
  });
  const when = `${state.nearest ? "in or nearest to" : "in"} ${yearName(state.year)}`;
  const count = `${rows.length} location${rows.length === 1 ? "" : "s"}`;
  return {
    traces: rows.length ? [...crowds, named] : [],
    axes,
    subject: [rows.length ? `${count} ${when}` : `No location has both values ${when}.`],
    sheet: {
      rows: [
        ["Code", "Location", "Region", "Year", ...names.map((name) => withUnit(PAGE.measures[name]))],
        ...rows.map((row) => {
          const { code, name, region } = placeOf(row);
          return [code, name, region, periodOf(row), text(x, row), text(y, row)];
        }),
      ],
      isNumber: (place) => place > 3,
    },
  };
}

function setUpPairs() {
  for (const key of ["x", "y"]) bindSelect(byId(`pairs-${key}`), key, measureOptions());
}
