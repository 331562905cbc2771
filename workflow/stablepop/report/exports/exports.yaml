title: Comparison tables
summary: Tables to read and to paste, as CSV, as one Excel workbook and as LaTeX.
settings:
  by_year:
    type: array
    items: {type: string}
    uniqueItems: true
    default: [dissimilarity, dissimilarity_broad, r_lotka, nrr, momentum, e0_female, e0_male, e0_both]
    description: The indicators that each get a table of locations by year.
  csv_for_excel: {type: boolean, default: false, description: "Start every CSV file with a byte-order mark, without which Excel shows accented names wrongly."}
  comparisons:
    type: object
    default: {}
    description: >-
      Your own tables by name, such as `nordic: {columns: [dissimilarity, nrr], locations: [SWE, NOR], years: 2020, order: -nrr}`.
      Each takes `columns`, and may take `title`, `locations`, `regions`, `years`, `order`, `top` and `years_across`.
    additionalProperties:
      type: object
      required: [columns]
      description: "A comparison needs at least `columns`, such as `columns: [dissimilarity, nrr]`."
      properties:
        columns:
          type: array
          items: {type: string}
          minItems: 1
          uniqueItems: true
          description: "A list of columns of `indicators`, or of another table with one row a population, such as `sexes.e0_gap`."
        title: {type: [string, "null"], default: null, description: The caption. The table's name when empty.}
        locations:
          type: array
          items: {type: [string, integer]}
          default: []
          description: A list of locations or pooled groups, by code or name. All when this and `regions` are empty.
        regions:
          type: array
          items: {type: string}
          default: []
          description: A list of regions or UN subregions, each standing for its locations.
        years:
          type: [string, integer, array, "null"]
          default: null
          description: "Such as `2020` or `1950-2020`. When empty, those that the report shows."
        order:
          type: [string, "null"]
          default: null
          description: "A column to sort by, with a minus before it for falling order. When empty, as `locations` lists them, then by name."
        top: {type: [integer, "null"], minimum: 1, default: null, description: Keep only so many rows.}
        years_across:
          type: boolean
          default: false
          description: One row a location, with the years side by side; `order` then goes by the last year.
