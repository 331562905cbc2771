keys:
  location: regio, regio's, gebied, woonplaats
  province: provincie, gemeente, gewest
  year: jaar, perioden
  sex: geslacht
  child: geslacht van het kind
  age: leeftijd, leeftijden, leeftijdsgroep, leeftijdsklasse, leeftijd bij overlijden
  measure: onderwerp
  unit: eenheid
  value: waarde, aantal
  further: burgerlijke staat, nationaliteit, herkomst, migratieachtergrond, geboorteland, geboortejaar, rangnummer, volgorde geboorte, doodsoorzaak
  month: maand
  remark: bron, opmerking, opmerkingen
measures:
  population: bevolking, inwoners, gemiddelde bevolking, bevolkingsomvang
  deaths: overledenen, overleden, overlijdens, sterfgevallen, sterfte
  death_rate: sterftecijfer, sterftecijfers
  births: levendgeborenen, levend geboren kinderen, geboorten, geboortes, geborenen
  fertility_rate: vruchtbaarheidscijfer, vruchtbaarheidscijfers
  qx: sterftekans, sterftekansen
  lx: levenden, overlevenden
  other: levensverwachting, aandeel, relatief, groei, dichtheid, gemiddelde leeftijd, totaal vruchtbaarheidscijfer, doodgeborenen, zuigelingensterfte, huwelijken, huishoudens
topics:
  births: geboorte
sexes:
  female: vrouw, vrouwen, meisjes
  male: mannen, jongens
parents:
  female: moeder
  male: vader
total: totaal
unknown: onbekend
parts: ongehuwd, gehuwd, verweduwd, gescheiden
ages:
  years: jaar, -jarigen, jarigen, leeftijd, van
  to: tot en met, t/m
  until: tot
  under: jonger dan, minder dan, onder, tot
  and_under: of jonger, en jonger
  over: ouder dan
  from: vanaf
  and_over: of ouder, en ouder, en meer, of meer
  one: een
  shorter: dagen, weken, maanden
  reached: leeftijd op 31 december, leeftijd (op 31 december), leeftijd moeder (op 31 december), leeftijd van de moeder (op 31 december)
units:
  thousand: duizend
  thousands: duizenden
  millions: miljoen, mln
  of: vrouwen, inwoners
months: januari, februari, maart, april, mei, juni, juli, augustus, september, oktober, november, december
projection: prognose
stamp: bron, gewijzigd
filler: van, het, op, naar, aantal, personen, leeftijdsspecifiek, leeftijdsspecifieke
countries: {NLD: Nederland, BEL: België}
