// The page's numbers, as packing.py wrote them.

const PAGE = JSON.parse(byId("data").textContent);
const PLACES = PAGE.places;
const placeIndex = new Map(PLACES.map((place, index) => [place.code, index]));

function inflated(base64) {
  const text = atob(base64);
  const deflated = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) deflated[i] = text.charCodeAt(i);
  return new Response(new Response(deflated).body.pipeThrough(new DecompressionStream("deflate")));
}

async function unpack(column) {
  if (column.plain) return column.plain.map((value) => value ?? NaN);
  const planes = new Uint8Array(await inflated(column.bytes).arrayBuffer());
  const values = new Float64Array(planes.length / column.width);
  const scale = Number(`1e${column.digits}`);
  for (let i = 0, sum = 0; i < values.length; i++) {
    let code = 0;
    for (let plane = column.width - 1; plane >= 0; plane--)
      code = code * 256 + planes[plane * values.length + i];
    sum += code % 2 ? (code - 1) / 2 : -code / 2;
    values[i] = code ? sum / scale : NaN;
  }
  return column.labels ? Array.from(values, (code) => column.labels[code] ?? null) : values;
}

async function unpackAll(columns) {
  const entries = Object.entries(columns).map(async ([name, column]) => [name, await unpack(column)]);
  return Object.fromEntries(await Promise.all(entries));
}

/** `indicators` by column. A population is known by its row number. */
const INDICATORS = await unpackAll(PAGE.indicators);
const POPULATIONS = [...INDICATORS.year.keys()];
const populationsOf = groupBy(POPULATIONS, (row) => INDICATORS.location[row]);
const populationsIn = groupBy(POPULATIONS, (row) => INDICATORS.year[row]);
const YEARS = [...populationsIn.keys()].sort((a, b) => a - b);

const onlyTotals = PLACES.every((place) => place.aggregate);
const isRanked = (location) => onlyTotals || !PLACES[location].aggregate;

function nearest(items, year, yearOf = (item) => item) {
  const distance = (item) => Math.abs(yearOf(item) - year);
  return items.length
    ? items.reduce((best, item) => (distance(item) < distance(best) ? item : best))
    : undefined;
}

const populationNear = (location, year) =>
  nearest(populationsOf.get(location) ?? [], year, (row) => INDICATORS.year[row]);

/** The ranked populations that have all these indicators in the year; or each location's nearest that has. */
function crossSection(names, year, orNearest) {
  const known = (row) =>
    isRanked(INDICATORS.location[row]) && names.every((name) => Number.isFinite(INDICATORS[name][row]));
  if (!orNearest) return populationsIn.get(year).filter(known);
  return [...populationsOf.values()].flatMap(
    (own) => nearest(own.filter(known), year, (row) => INDICATORS.year[row]) ?? [],
  );
}

/** Δ's standard error and its level by chance alone, as text; nothing where the counts are not registered. */
function chanceIn(name, row) {
  const [error, level] = [INDICATORS.dissimilarity_se?.[row], INDICATORS.dissimilarity_by_chance?.[row]];
  // In a large population the error rounds to nothing.
  if (name !== "dissimilarity" || !(error >= 0.05)) return undefined;
  return { error: number(error, 1), level: number(level, 1) };
}

/** The parts of Δ, as a sentence names them. */
const CAUSES = {
  fertility: "past fertility",
  mortality: "past mortality",
  migration: "migration (a residual)",
  inherited: "inherited ages",
};

const flagsOf = (row) => INDICATORS.flags[row].split(",").filter(Boolean);

function periodOf(row) {
  const [year, length] = [INDICATORS.year[row], INDICATORS.period_years[row]];
  return length > 1 ? `${year}–${year + length}` : String(year);
}

/** A year by its period's name, where its populations agree on one. */
function yearName(year, location) {
  const rows = (populationsIn.get(year) ?? []).filter(
    (row) => missing(location) || INDICATORS.location[row] === location,
  );
  const names = new Set(rows.map(periodOf));
  return names.size === 1 ? [...names][0] : String(year);
}

/** A chart's rows as objects: those of one location, or all. */
async function chartRows(chart, location) {
  const holds = (block) =>
    missing(location) || missing(block.first) || (block.first <= location && location <= block.last);
  const unpacked = (block) => (block.unpacked ??= unpackAll(block.columns));
  const tables = chart.blocks ? await Promise.all(chart.blocks.filter(holds).map(unpacked)) : [INDICATORS];
  const names = Object.keys(chart.columns);
  const rows = [];
  for (const table of tables) {
    for (let i = 0; i < table[names[0]].length; i++) {
      if (!missing(location) && table.location && table.location[i] !== location) continue;
      const row = {};
      for (const name of names) row[name] = table[name]?.[i];
      rows.push(row);
    }
  }
  return rows;
}
