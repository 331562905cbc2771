keys:
  province: kommun, län
  year: period, tidsperiod
  sex: kön
  child: barnets kön
  age: ålder, åldersgrupp, åldersklass
  measure: tabellinnehåll, uppgifter
  value: värde
  further: civilstånd, medborgarskap, födelseland, födelseregion, födelseår, dödsorsak, ordningsnummer
  month: månad
  remark: källa, anmärkning
measures:
  population: folkmängd, folkmängden, medelfolkmängd, invånare
  exposure: risktid
  deaths: döda, avlidna
  death_rate: dödstal
  births: födda, levande födda
  fertility_rate: fruktsamhetstal, åldersspecifik fruktsamhet
  qx: dödsrisk, dödsrisker
  lx: kvarlevande, kvarlevande av levande födda
  other: medellivslängd, folkökning, genomlevda år, summerad fruktsamhet, medelålder, dödfödda, giftermål, flyttningar
sexes:
  female: kvinnor, kvinna, flickor
  male: män, pojkar
  both: båda könen
parents:
  female: moderns
  male: faderns
all: samtliga, alla, summa
unknown: okänd, okänt, uppgift saknas
parts: ogifta, gifta, skilda
ages:
  years: ålder
  to: till
  and_under: och yngre
  and_over: och äldre, eller äldre, och över, och däröver, w, -w
  shorter: dagar, veckor, månader
units:
  thousands: tusental
  of: kvinnor, invånare
months: januari, februari, mars, april, maj, juni, juli, augusti, september, oktober, november, december
projection: framskrivning, prognos
stamp: källa, uppdatering
filler: och, av
countries: {SWE: Sverige}
