// Start the parts that this page has.

all(".year").forEach(bindYear);
if (byId("explore")) setUpRanking();
if (byId("map")) setUpMap();
if (byId("profile")) setUpProfile();
setUpCharts();
document.addEventListener("click", followLink);
addEventListener("hashchange", readAddress);
readAddress();
