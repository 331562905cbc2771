# Mortality from HMD and fertility from HFD, downloaded with your own accounts: set HMD_USER, HMD_PASSWORD,
# HFD_USER and HFD_PASSWORD, or use .netrc. The quotes keep each list of countries in one piece.
sources: ["hmd:NOR,SWE,USA", "hfd:NOR,SWE,USA"]
years: 1967-
# Or the folders or zip files that you have downloaded yourself:
# sources: [data/hmd, data/hfd]
