# Deaths, population and births by sex from HMD, and fertility from HFD, as folders or zip files.
sources: [data/hmd, data/hfd]
locations: [NOR, SWE, USA]
years: 1967-2020
