title: Published tables
summary: Keyfitz's cross-national tables, recomputed beside their printed figures and rebuilt for populations of your choice.
scope: all
also_needs: mortality in five-year groups or single ages
settings:
  published:
    type: object
    properties:
      locations:
        type: array
        items: {type: [string, integer]}
        default: []
        description: >-
          The locations for the tables in the books' layout. When empty, all of them if there are at most eight; else those of
          Keyfitz's usual countries that the input has, made up to six with the largest.
      years:
        type: [string, integer, array, "null"]
        default: null
        description: "Their years, such as `1990,2020` or `2000-2020`. When empty, each location's last estimate and the one nearest to ten years before."
      near_years:
        type: integer
        minimum: 0
        default: 5
        description: How many years from a printed period the input's nearest may lie and still be set beside it.
tables:
  published:
    description: Each printed figure beside its recomputed value. `results/tables/published/` has it as one CSV a table.
    keys: [table, cell]
    columns:
      table: &table {type: text, label: Table, unit: label, description: "The printed table, such as `keyfitz_3_2`."}
      cell: &cell {type: int, label: Cell, unit: position, range: [0, .inf], description: The figure's place in its table.}
      population: {type: text, label: Population, unit: text, description: The printed place and period.}
      sex: &sex {type: text, label: Sex, unit: label, description: "`female` or `male`; empty for a figure of both."}
      age_group: &age_group {type: text, label: Age, unit: years, description: "The age group, where the table has them."}
      measure: &measure {type: text, label: Measure, unit: label, description: "What the figure is; `resources/printed/tables.yaml` defines each."}
      against: &against {type: text, label: Against, unit: text, description: "A second population: a standard, the one whose fertility is taken, or the next date."}
      unit: &unit {type: text, label: Unit, unit: text, description: "The unit of the figure, which is the printed one."}
      printed: {label: Printed, unit: as printed, range: [-.inf, .inf], description: "The printed figure, misprint or not."}
      recomputed: {label: Recomputed, unit: as printed, range: [-.inf, .inf], description: The figure from the input; empty where it cannot give one.}
      difference: {label: Difference, unit: as printed, range: [-.inf, .inf], description: Recomputed less printed.}
      printed_word: {type: text, label: Printed word, unit: label, description: What is printed where it is not a number.}
      recomputed_word: {type: text, label: Recomputed word, unit: label, description: The same from the input.}
      match: {type: text, label: Match, unit: label, description: "`exact`, `near year`, `different territory`, the last two together, or `no data`."}
      location: {type: text, label: Location, unit: code, description: The location that it was recomputed from.}
      year: {type: optional int, label: Year, unit: year, range: [0, 9999], description: The first year used.}
      used: {type: text, label: Recomputed from, unit: text, description: The places and periods used.}
      why_empty: &why_empty {type: text, label: Why empty, unit: text, description: "What the input lacks, where there is no value."}
      note: {type: text, label: Note, unit: text, description: "The source's footnote, or a fault found in the printed figure."}
      exact_source: {type: text, label: Source of the exact years, unit: text, description: "The named sources that have the printed place and years, such as `wpp2024`; empty where none does."}
  book_tables:
    description: The same tables for the chosen populations, one figure a row. `results/tables/books/` has them in the books' layout.
    keys: [table, cell]
    columns:
      table: *table
      cell: *cell
      population: {type: text, label: Population, unit: text, description: The place and period.}
      location:
      year:
      sex: *sex
      age_group: *age_group
      measure: *measure
      against: *against
      unit: *unit
      value: {label: Value, unit: as printed, range: [-.inf, .inf], description: The figure; empty where the input cannot give it.}
      word: {type: text, label: Word, unit: label, description: The figure where it is not a number.}
      why_empty: *why_empty
methods:
  - name: The books' conventions
    formula: >-
      Counts are pooled over the years of a period and into 0, 1-4, 5-9, ..., 85+, and the step is five years. The life table is the
      iterated one where deaths are counted, and `un` otherwise. The open group is treated as one more five-year group. A male figure
      of reproduction takes births by age of father.
    source: Keyfitz (1968), sections 1.2, 2.1 and 7.2
