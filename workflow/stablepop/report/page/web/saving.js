// Saving what a table or chart shows as CSV. A sheet has a `name`, `rows` of text with the header first,
// and `isNumber`, which says whether a column holds numbers.

const NUMBER = /^[−+-]?\d[\d,]*(\.\d+)?$/;

/** A number is written bare. Text that a spreadsheet would take for a formula gets a leading apostrophe. */
function csvCell(value, numeric) {
  const text = String(value ?? "");
  if (!text || (numeric && text === "–")) return "";
  if (numeric && NUMBER.test(text)) return text.replace("−", "-").replace(/[+,]/g, "");
  return `"${text.replace(/^(?=\s*[=+\-@]|[\t\r])/, "'").replaceAll('"', '""')}"`;
}

function save({ name, rows, isNumber }) {
  const lines = rows.map((row, i) => row.map((cell, place) => csvCell(cell, i && isNumber(place))).join(","));
  // Without the byte-order mark, Excel takes UTF-8 for its own code page.
  const href = URL.createObjectURL(new Blob(["\ufeff", lines.join("\r\n"), "\r\n"], { type: "text/csv" }));
  const words = name.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? ["table"];
  element("a", { href, download: `${[...words.join("_")].slice(0, 80).join("")}.csv` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

function saveButton(sheet) {
  const button = element("button", { class: "save" }, "Save as CSV");
  button.addEventListener("click", async () => save(await sheet()));
  return button;
}

/** A table as it stands in the page, without the explanations in its cells. */
function tableSheet(table) {
  const text = (cell) =>
    [...cell.childNodes].map((node) => (node.matches?.(".meaning") ? "" : node.textContent)).join("");
  const heading = table.closest("details")?.querySelector("summary :is(h3, code)");
  const rows = [...table.rows].map((row) => [...row.cells].map(text));
  const isNumber = (place) => table.rows[0].cells[place]?.matches(".number");
  // A pair of rows names its population once, but in a file each row must stand alone.
  for (let i = 2; table.matches(".paired") && i < rows.length; i += 2)
    rows[i] = rows[i].map((cell, place) => (cell || isNumber(place) ? cell : rows[i - 1][place]));
  return {
    name: (heading ?? table.closest("section").querySelector("h2")).textContent,
    rows,
    isNumber,
  };
}

function setUpSaving() {
  for (const table of all("main table:not(#ranking, [data-chart] table)"))
    (table.closest(".scroll") ?? table).after(
      element(
        "p",
        {},
        saveButton(() => tableSheet(table)),
      ),
    );
}
