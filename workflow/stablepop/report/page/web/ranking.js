// The ranking of one indicator in one year: sortable, searchable, and one stop for the Tab key.

const order = { key: "rank", sign: 1 };
let [ranking, found] = [[], []];

const folded = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
const lowestFirst = () =>
  state.indicator.includes("dissimilarity") && !(state.indicator.split("_")[1] in CAUSES);

/** An analysis's flags concern only its own indicators. */
const flagsOn = (row) =>
  flagsOf(row)
    .filter((code) => ["", PAGE.measures[state.indicator].owner].includes(PAGE.flags[code].owner))
    .join(", ");

function rank() {
  const values = INDICATORS[state.indicator];
  const rows = crossSection([state.indicator], state.year, state.nearest);
  const entries = rows.map((row) => ({ ...PLACES[INDICATORS.location[row]], row, value: values[row] }));
  entries.sort(
    (a, b) => (lowestFirst() ? a.value - b.value : b.value - a.value) || alphabetical(a.name, b.name),
  );
  entries.forEach(
    (entry, i) => (entry.rank = entry.value === entries[i - 1]?.value ? entries[i - 1].rank : i + 1),
  );
  return entries;
}

function showIndicator() {
  const column = PAGE.measures[state.indicator];
  byId("meaning").replaceChildren(
    element("strong", {}, withUnit(column)),
    ". ",
    ...prose(column.description),
  );
  ranking = rank();
  listRanking();
  if (PAGE.map) paintMap(ranking);
}

function listRanking() {
  const query = folded(byId("search").value.trim());
  found = ranking.filter(({ name, code, region }) => folded(`${name}\n${code}\n${region}`).includes(query));
  const compare = (a, b) => (typeof a === "string" ? alphabetical(a, b) : a - b);
  found.sort((a, b) => order.sign * compare(a[order.key], b[order.key]));
  byId("ranking").tBodies[0].replaceChildren(...found.map(rankingRow));
  for (const header of all("#ranking th[data-key]")) {
    const direction = order.sign > 0 ? "ascending" : "descending";
    header.setAttribute("aria-sort", header.dataset.key === order.key ? direction : "none");
  }
  const count = `${query ? `${found.length} of ` : ""}${ranking.length} location${ranking.length === 1 ? "" : "s"}`;
  const when = `${state.nearest ? "in or nearest to" : "in"} ${yearName(state.year)}`;
  const flagged = found.some(({ row }) => flagsOn(row)) ? " * Has data flags." : "";
  const chance = found.some(({ row }) => chanceIn(state.indicator, row))
    ? " ± gives the standard error, and the brackets Δ by chance alone."
    : "";
  byId("count").textContent = ranking.length
    ? `${count} ${when}. Rank 1 is the ${lowestFirst() ? "lowest" : "highest"}.${flagged}${chance}`
    : `No location has a value ${when}.`;
  markChosen();
}

function rankingRow({ code, name, region, row, rank, value }, position) {
  const remarks = [
    INDICATORS.year[row] !== state.year && periodOf(row),
    INDICATORS.kind[row] === "projection" && "projected",
  ].filter(Boolean);
  const link = element(
    "a",
    {
      href: `#${new URLSearchParams({ location: code, year: state.year, section: "profile" })}`,
      "data-location": code,
      tabindex: position ? -1 : 0,
    },
    name,
  );
  const chance = chanceIn(state.indicator, row);
  const beside = chance ? element("small", {}, ` ± ${chance.error} (${chance.level})`) : [];
  const flag = flagsOn(row) ? element("abbr", { title: `Flagged: ${flagsOn(row)}` }, "*") : [];
  return element(
    "tr",
    {},
    element("td", { class: "number" }, rank),
    element(
      "th",
      { scope: "row" },
      link,
      flag,
      remarks.length ? element("small", {}, ` ${remarks.join(", ")}`) : [],
    ),
    element("td", { class: "region" }, region),
    element("td", { class: "number" }, number(value, PAGE.measures[state.indicator].digits), beside),
  );
}

/** The listed rows, with what the list gives in marks and small print as columns of their own. */
function rankingSheet() {
  const column = PAGE.measures[state.indicator];
  const chances = found.map(({ row }) => chanceIn(state.indicator, row));
  const further = (error, level) => (chances.some(Boolean) ? [error, level] : []);
  const header = ["Rank", "Code", "Location", "Region", "Year", "Kind", withUnit(column)];
  const rows = found.map(({ rank, code, name, region, row, value }, i) => [
    ...[rank, code, name, region, periodOf(row), INDICATORS.kind[row], number(value, column.digits)],
    ...further(chances[i]?.error, chances[i]?.level),
    flagsOn(row),
  ]);
  return {
    name: joined(column.label, yearName(state.year)),
    rows: [[...header, ...further("Standard error", "By chance alone"), "Flags"], ...rows],
    isNumber: (place) => place >= header.length - 1,
  };
}

function markChosen() {
  for (const link of all("#ranking a"))
    link.closest("tr").classList.toggle("chosen", link.dataset.location === state.location);
}

function moveInRanking(event) {
  const links = all("#ranking a");
  const at = links.indexOf(event.target);
  const next = links[{ ArrowDown: at + 1, ArrowUp: at - 1, Home: 0, End: links.length - 1 }[event.key]];
  if (at < 0 || !next) return;
  event.preventDefault();
  [event.target.tabIndex, next.tabIndex] = [-1, 0];
  next.focus();
}

function setUpRanking() {
  bindSelect(byId("indicator"), "indicator", measureOptions());
  byId("ranking").classList.toggle(
    "no-regions",
    PLACES.every((place) => !place.region),
  );
  byId("count").after(saveButton(rankingSheet));
  byId("ranking").addEventListener("keydown", moveInRanking);
  byId("search").addEventListener("input", listRanking);
  byId("search").addEventListener(
    "keydown",
    (event) => event.key === "Enter" && all("#ranking a")[0]?.click(),
  );
  for (const header of all("#ranking th[data-key]")) {
    header.addEventListener("click", () => {
      Object.assign(order, {
        key: header.dataset.key,
        sign: order.key === header.dataset.key ? -order.sign : 1,
      });
      listRanking();
    });
  }
  onChange(["indicator", "year", "nearest"], showIndicator);
  onChange(["location"], markChosen);
}
