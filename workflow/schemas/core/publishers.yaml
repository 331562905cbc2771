title: Publishers' files
settings:
  wpp2024:
    type: object
    description: The source `wpp2024`. It takes single ages with `age_step` 1, else five-year groups.
    properties:
      base_url:
        type: string
        pattern: "^https?://"
        default: https://population.un.org/wpp/assets/Excel%20Files/1_Indicator%20(Standard)/CSV_FILES/
        description: The address of the folder that holds the UN's bulk CSV files, or of a mirror.
problems:
  unknown_location: {severity: warning, meaning: "A publisher's country is not in the table of locations, so it has no region and keeps the publisher's code."}
  population_date_assumed: {severity: warning, meaning: "A renamed WPP population file does not say which date it refers to, and is taken as 1 July."}
  series_break: {severity: warning, meaning: "Eurostat marks a break in the series or a different definition."}
  provisional: {severity: warning, meaning: "Eurostat marks values as provisional, estimated, forecast or of low reliability."}
  total_differs: {severity: warning, meaning: "The ages add up to more than 0.5% above or below the publisher's own total."}
publishers:
  wpp2024:
    title: UN World Population Prospects 2024
    citation: United Nations, Department of Economic and Social Affairs, Population Division (2024). World Population Prospects 2024, Online Edition.
    licence: CC BY 3.0 IGO
  wpp2022:
    title: UN World Population Prospects 2022
    citation: United Nations, Department of Economic and Social Affairs, Population Division (2022). World Population Prospects 2022, Online Edition.
    licence: CC BY 3.0 IGO
  wpp2019:
    title: UN World Population Prospects 2019
    citation: United Nations, Department of Economic and Social Affairs, Population Division (2019). World Population Prospects 2019.
    licence: CC BY 3.0 IGO
  wpp2017:
    title: UN World Population Prospects 2017
    citation: United Nations, Department of Economic and Social Affairs, Population Division (2017). World Population Prospects, the 2017 Revision.
    licence: CC BY 3.0 IGO
  wpp2015:
    title: UN World Population Prospects 2015
    citation: United Nations, Department of Economic and Social Affairs, Population Division (2015). World Population Prospects, the 2015 Revision.
    licence: CC BY 3.0 IGO
  wpp:
    title: UN World Population Prospects, revision not known
    citation: United Nations, Department of Economic and Social Affairs, Population Division. World Population Prospects. The revision is not known; add it where you cite these data.
    licence: CC BY 3.0 IGO
  un_data_portal:
    title: UN Population Division Data Portal
    citation: United Nations, Department of Economic and Social Affairs, Population Division. World Population Prospects, custom data acquired from the Data Portal.
    licence: CC BY 3.0 IGO
  hmd:
    title: Human Mortality Database
    citation: HMD. Human Mortality Database. Max Planck Institute for Demographic Research (Germany), University of California, Berkeley (USA), and French Institute for Demographic Studies (France). Available at www.mortality.org.
    licence: CC BY 4.0
  hfd:
    title: Human Fertility Database
    citation: HFD. Human Fertility Database. Max Planck Institute for Demographic Research (Germany) and Vienna Institute of Demography (Austria). Available at www.humanfertility.org.
    licence: CC BY 4.0
  eurostat:
    title: Eurostat
    citation: Eurostat. Demography, population stock and balance (demo).
    licence: CC BY 4.0; data on some countries outside the EU may not be reused commercially
