# The data that come with stablepop: every tenth year, with projections from 2030.
sources: [bundled]
locations: [JPN, MEX, NGA]
