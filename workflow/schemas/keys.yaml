# Columns that many tables share. A table gets one by naming it as a key, or as a column with no value.
location: {type: text, label: Location, unit: code, description: "ISO3 code where there is one, else the source's code or the user's label."}
year: {type: int, label: Year, unit: year, description: "The year, or the first year of a period."}
sex: {type: text, label: Sex, unit: label, description: "`female` or `male`."}
age: {type: int, label: Age, unit: years, description: Lower bound of the age group.}
width: {type: optional int, label: Width, unit: years, description: Width of the age group; empty for the open group.}
