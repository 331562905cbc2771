keys:
  location: alue
  province: kunta, maakunta
  country: maa
  year: vuosi, tapahtumavuosi
  sex: sukupuoli
  child: lapsen sukupuoli
  age: ikä, iän, ikäryhmä, ikäluokka
  measure: tiedot
  unit: yksikkö
  value: arvo, lukumäärä
  further: siviilisääty, kansalaisuus, kieli, syntyperä, syntymävaltio, kuolemansyy
  month: kuukausi
  remark: lähde, huomautus
measures:
  population: väestö, väkiluku, keskiväkiluku
  deaths: kuolleet
  death_rate: kuolleisuusluku, kuolleisuusluvut
  births: syntyneet, elävänä syntyneet
  fertility_rate: hedelmällisyysluku, hedelmällisyysluvut
  qx: kuolemanvaara, kuolemanvaaraluku
  lx: elossa olevat, eloonjääneet
  other: elinajanodote, osuus, kokonaishedelmällisyysluku, keski-ikä, kuolleena syntyneet, avioliitot
sexes:
  female: naiset, nainen, tytöt
  male: miehet, mies, pojat
  both: molemmat sukupuolet
parents:
  female: äidin
  male: isän
total: yhteensä
all: kaikki
unknown: tuntematon
parts: naimaton, naimisissa
ages:
  years: vuotta, -vuotiaat, vuotiaat, v
  under: alle
  over: yli
  and_over: ja yli, tai enemmän
  shorter: päivää, viikkoa, kuukautta
units:
  thousands: tuhatta
months: tammikuu, helmikuu, maaliskuu, huhtikuu, toukokuu, kesäkuu, heinäkuu, elokuu, syyskuu, lokakuu, marraskuu, joulukuu
projection: ennuste
stamp: lähde, päivitetty
filler: ja, mukaan, muuttujina, henkilöä
countries: {FIN: Suomi}
