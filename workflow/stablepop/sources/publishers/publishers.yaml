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
  provisional: {severity: warning, meaning: "Eurostat marks values as provisional, estimated, imputed, forecast or of low reliability."}
  data_set_assumed: {severity: warning, meaning: "A renamed Eurostat file of deaths does not say whether it is by completed age, and is taken to be."}
  column_ignored: {severity: warning, meaning: "A publisher's file has a column that the publisher does not write, with one label throughout. The rows are taken for the whole population."}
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
  chmd:
    title: Canadian Human Mortality Database
    citation: Canadian Human Mortality Database. Department of Demography, Université de Montréal (Canada). Available at www.demo.umontreal.ca/chmd/.
    licence: free of charge, with credit to the database and to its sources
  hmd_relative:
    title: A regional mortality database in HMD's layout
    citation: A regional database in the layout of the Human Mortality Database. Its files do not name it; cite the one that you took them from.
    licence: that of the database
  who_mortality:
    title: WHO Mortality Database
    citation: World Health Organization. WHO Mortality Database, raw data files. Geneva.
    licence: WHO's terms of use, which exclude commercial use
  hfd:
    title: Human Fertility Database
    citation: HFD. Human Fertility Database. Max Planck Institute for Demographic Research (Germany) and Vienna Institute of Demography (Austria). Available at www.humanfertility.org.
    licence: CC BY 4.0
  eurostat:
    title: Eurostat
    citation: Eurostat. Demography, population stock and balance (demo).
    licence: CC BY 4.0; data on some countries outside the EU may not be reused commercially
