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
publishers:
  wpp2024:
    title: UN World Population Prospects 2024
    citation: United Nations, Department of Economic and Social Affairs, Population Division (2024). World Population Prospects 2024, Online Edition.
    licence: CC BY 3.0 IGO
  wpp2019:
    title: UN World Population Prospects 2019
    citation: United Nations, Department of Economic and Social Affairs, Population Division (2019). World Population Prospects 2019. R package wpp2019.
    licence: CC BY 3.0 IGO
  wpp2017:
    title: UN World Population Prospects 2017
    citation: United Nations, Department of Economic and Social Affairs, Population Division (2017). World Population Prospects, the 2017 Revision. R package wpp2017.
    licence: CC BY 3.0 IGO
