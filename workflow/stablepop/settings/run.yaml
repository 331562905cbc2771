title: The run
summary: What is built, how it is cut into jobs, and how sources are downloaded and watched.
settings:
  analyses:
    type: array
    items: {type: string}
    default: [all]
    description: The optional analyses to run, by name, or `all` or `none`. One that the input does not allow is passed over, with a word on what is missing.
  report:
    type: boolean
    default: true
    description: Draw the figures and write `report.html`. The tables are written in any case.
  strict:
    type: boolean
    default: false
    description: Fail on any error or warning in `problems`. Notes do not count.
  refresh:
    type: boolean
    default: false
    description: Ask each remote source whether it has changed since it was downloaded. Local files are compared on every run.
  checksums:
    type: object
    additionalProperties: {type: string, pattern: "^(sha256:)?[0-9a-fA-F]{64}$"}
    default: {}
    description: "Sources or file names with the SHA-256 that they must have, as the manifest gives it. Any other content is refused."
  keep_builds:
    type: integer
    minimum: 0
    default: 5
    description: How many earlier builds keep their manifest and indicators, under `results/history/`.
  shards:
    anyOf: [{const: auto}, {type: integer, minimum: 1, maximum: 4096}]
    default: auto
    description: Into how many parts the locations are split, each with its own jobs; `auto` or a number. `auto` follows the amount of input and the cores. The results do not depend on it.
  download:
    type: object
    description: How remote sources are fetched.
    properties:
      timeout:
        type: number
        exclusiveMinimum: 0
        default: 60
        description: Seconds to wait for a server's next bytes.
      retries:
        type: integer
        minimum: 0
        default: 3
        description: Further attempts after a time-out, a server error or a cut-off transfer.
      retry_wait:
        type: number
        minimum: 0
        default: 1
        description: Seconds before the first retry; the wait doubles each time.
      max_wait:
        type: [number, "null"]
        minimum: 0
        default: null
        description: Seconds that a server may keep one file waiting, in Eurostat's queue or by `Retry-After`. When empty, ten times `timeout`.
      folder:
        type: [string, "null"]
        default: null
        description: "Where downloads are kept. When empty, a run keeps them in `results/intermediate/fetch/`, and `analyse` and `check` in the user's cache folder."
tables:
  changes:
    description: What was added, removed or revised in `indicators` since the build before this one. Empty for a first build.
    keys: [location, year, indicator]
    csv: true
    columns:
      indicator: {type: text, label: Indicator, unit: label, description: The column of `indicators`.}
      change: {type: text, label: Change, unit: label, description: "`added`, `removed` or `revised`."}
      old: {label: Old value, unit: that of the indicator, digits: 5, range: [-.inf, .inf], description: The value in the earlier build; empty where it was added.}
      new: {label: New value, unit: that of the indicator, digits: 5, range: [-.inf, .inf], description: The value in this build; empty where it was removed.}
