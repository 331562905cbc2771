// Start the parts that this page has.

all(".year").forEach(bindYear);
all(".nearest").forEach(bindNearest);
if (byId("explore")) setUpRanking();
if (byId("pairs")) setUpPairs();
if (byId("map")) setUpMap();
if (byId("profile")) setUpProfile();
setUpCharts();
setUpSaving();
document.addEventListener("click", followLink);
addEventListener("hashchange", readAddress);
readAddress();
