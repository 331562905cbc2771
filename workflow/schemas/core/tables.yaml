title: Bundled data and users' tables
publishers:
  bundled:
    title: UN World Population Prospects 2024, every tenth year, with the age pattern of fertility from 2022
    citation: >-
      United Nations, Department of Economic and Social Affairs, Population Division (2024 and 2022).
      World Population Prospects 2024 and 2022, Online Editions.
    licence: CC BY 3.0 IGO
    caveat: >-
      The bundled data mix two revisions. Population and death rates are those of 2024; fertility is the age
      pattern of 2022 scaled to the crude birth rate of 2024, and the sex ratio at birth is estimated. Up to 2020,
      total fertility is within 0.6% of the published 2024 figure in half of the country-years and within 4.4% in
      99% of them, but 37% off in the worst. For work that you will publish, use the source `wpp2024`.
  user:
    title: Your own table
    citation: Supplied by the user.
    licence: that of its source
