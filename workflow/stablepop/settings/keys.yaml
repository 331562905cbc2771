# Columns that many tables share. A table gets one by naming it as a key, or as a column with no value.
location: {type: text, label: Location, unit: code, description: "ISO3 code where there is one, else the source's code or the user's label."}
year: {type: int, label: Year, unit: year, range: [0, 9999], description: "The year, or the first year of a period."}
sex: {type: text, label: Sex, unit: label, description: "`female` or `male`, or `both` for a life table of the two together."}
age: {type: int, label: Age, unit: years, range: [0, 130], description: Lower bound of the age group.}
width: {type: optional int, label: Width, unit: years, range: [1, 130], description: Width of the age group; empty for the open group.}
