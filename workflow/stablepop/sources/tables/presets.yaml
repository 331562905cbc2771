# Publishers whose tables the general reader takes, with what their files leave unsaid.
# One is known by all of its `headings`, or by a `title` (a regular expression). `description` has the keys of an entry of `sources`.
# `only` keeps the rows whose label under that heading matches, and `counted` says that the events are registered, not modelled.
- publisher: undata
  headings: [Country or Area, Year, Value]
  counted: true
  description:
    columns: {Area: further, Record Type: series, Reliability: series, Source Year: series, Value Footnotes: series}
- publisher: wpp
  title: World Population Prospects
  only: {Variant: estimates|medium.*}
  description:
    columns:
      Country code: un code
      Location code: un code
      Variant: kind
      Type: ignore
      Parent code: ignore
      ISO3 Alpha-code: ignore
      ISO2 Alpha-code: ignore
      SDMX code**: ignore
      Age interval (n): ignore
      Region, subregion, country or area *: name
      Major area, region, country or area *: name
- publisher: wpp
  headings: [ISO 3166-1 numeric code, Location]
  only: {Variant: estimates|medium.*}
  description:
    columns: {ISO 3166-1 numeric code: un code, Location: name, Variant: kind}
- publisher: gapminder
  headings: [time, age5yearinterval, freq]
  description:
    columns: {global: un code, country: un code, geo: un code, age5yearinterval: age, freq: period_years}
    labels: {"1": male, "2": female}
    unit: [thousands, per 1000]
    date: 1 July
- publisher: who_gho
  headings: [GHO (CODE), AGEGROUP (CODE), Numeric]
  description:
    columns: {GHO (CODE): measure, GHO (DISPLAY): ignore, Numeric: value, Display Value: ignore, COUNTRY (CODE): iso3, REGION (CODE): ignore, REGION (DISPLAY): ignore}
    labels: &life_table
      LIFE_0000000029: mx
      LIFE_0000000030: qx
      LIFE_0000000031: lx
- publisher: who_gho
  headings: [IndicatorCode, SpatialDim, TimeDim, NumericValue]
  description:
    columns:
      IndicatorCode: measure
      SpatialDim: iso3
      TimeDim: year
      Dim1: sex
      Dim2: age
      NumericValue: value
      Value: ignore
      Date: ignore
      ParentLocation: ignore
      ParentLocationCode: ignore
      TimeDimensionValue: ignore
      TimeDimensionBegin: ignore
      TimeDimensionEnd: ignore
    labels: {<<: *life_table, AGEGROUP_YEARS00-01: "0"}
