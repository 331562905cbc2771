keys:
  location: område, bopæl, bosted
  province: kommune, kommuner, fylke, landsdel, amt
  year: år, tid, kvartal
  date: dato
  sex: køn, kjønn
  child: barnets køn, barnets kjønn, barnkøn
  age: alder, aldre, aldersgruppe, aldersgrupper, alderstrin, alder x
  measure: statistikkvariabel, tavle, dødelighedstavle
  unit: enhed, enhet
  value: indhold, værdi, verdi, antal, antall, personer
  further: civilstand, sivilstand, herkomst, statsborgerskab, statsborgerskap, landbakgrunn, fødeland, dødsårsag, dødsårsak
  month: måned
  identifier: kode
  remark: kilde, merknad, fodnote
measures:
  population: befolkning, befolkningen, folketal, folketall, folkemengde, indbyggere, innbyggere, middelfolketal, middelfolkemengde
  deaths: døde, dødsfald, dødsfall
  death_rate: dødsrate, dødsrater, dødelighedskvotient
  births: fødte, levendefødte, levende fødte, fødsler
  fertility_rate: fertilitetskvotient, fertilitetskvotienter, fruktbarhetsrate, fruktbarhetsrater
  qx: dødshyppighed, dødssandsynlighed, dødssannsynlighet
  lx: overlevende, levende ved alder
  other: middellevetid, levealder, gjenstående levetid, andel, procent, prosent, samlet fertilitet, samlet fruktbarhetstall, dødfødte, vielser, flytninger
sexes:
  female: kvinder, kvinde, kvinner, kvinne, piger, jenter
  male: mænd, mand, menn, drenge, gutter
  both: begge køn, begge kjønn
parents:
  female: moders, moderens, mors, modersalder
  male: faders, faderens, fars
total: i alt, totalt
unknown: uoplyst, uoppgitt, ukendt, ukjent
parts: ugift, gift, enke, fraskilt, skilt
ages:
  years: år, årige, åringer, alder
  to: til
  under: yngre enn
  and_under: og derunder, og under, eller yngre
  and_over: og derover, og over, eller over, eller eldre, og eldre, og ældre, eller mer, og mere
  shorter: dage, dager, uger, uker, måneder
units:
  per: pr, pr.
  thousands: tusinde, tusen
  of: kvinder, kvinner, innbyggere, indbyggere
months: januar, februar, marts, april, maj, juni, juli, august, september, oktober, november, desember
days:
  start: den 1. i kvartalet, primo
  end: ultimo
projection: fremskrivning, framskriving
stamp: kilde, opdateret, oppdatert
filler: efter, etter, og, i, den, ved, antal, antall, personer
countries: {DNK: Danmark, NOR: "Norge, Noreg"}
