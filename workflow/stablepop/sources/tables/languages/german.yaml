keys:
  location: Gebiet, Ort, Raumeinheit, Wohnort
  province: Bundesland, Bundesländer, Kanton, Kreis, Kreise, Landkreis, Gemeinde, Gemeinden, Bezirk, Regierungsbezirk
  country: Land, Staat
  region: Regionen, Grossregion
  year: Jahr, Zeit, Stichtag, Berichtsjahr, Zeitraum, Jahre
  date: Datum
  sex: Geschlecht
  child: Geschlecht des Kindes, Geschlecht der Kinder, Geschlecht der Lebendgeborenen
  age: Alter, Altersjahr, Altersjahre, Altersjahren, Altersgruppe, Altersgruppen, Altersklasse, Altersklassen, vollendetes Alter, Alter in Jahren
  measure: Merkmal, Indikator, Beobachtungseinheit
  unit: Einheit, Maßeinheit
  value: Wert, Werte, Anzahl, Personen
  further: Familienstand, Zivilstand, Nationalität, Staatsangehörigkeit, Geburtsland, Geburtsort, Geburtsjahr, Jahrgang, Todesursache, Bevölkerungstyp
  month: Monat
  identifier: Schlüssel, Kennziffer
  remark: Anmerkung, Anmerkungen, Bemerkung, Quelle, Fußnote
measures:
  population: Bevölkerung, Bevölkerungsstand, Bevölkerungsstandes, Wohnbevölkerung, Einwohner, Durchschnittsbevölkerung, Jahresdurchschnittsbevölkerung
  deaths: Gestorbene, Gestorbenen, Sterbefälle, Todesfälle, Verstorbene
  death_rate: Sterberate, Sterberaten, Sterbeziffer, Sterbeziffern
  births: Lebendgeborene, Lebendgeborenen, Lebendgeburten, Geburten, Geborene
  fertility_rate: Geburtenziffer, Geburtenziffern, Geburtenrate, Fertilitätsrate, Fruchtbarkeitsziffer
  qx: Sterbewahrscheinlichkeit, Sterbewahrscheinlichkeiten
  lx: Überlebende
  other: >-
    Lebenserwartung, Überlebenswahrscheinlichkeit, durchlebte Jahre, durchlebende Jahre, Anteil, Prozent, Veränderung, Dichte,
    Durchschnittsalter, zusammengefasste Geburtenziffer, Totgeborene, Säuglingssterbefälle, Eheschließungen, Wanderungen, Zuzüge, Haushalte, Kohorte
sexes:
  female: weiblich, weibliche, Frau, Frauen, Mädchen
  male: männlich, männliche, Mann, Männer, Jungen, Knaben
  both: beide Geschlechter
parents:
  female: Mutter, Mütter
  male: Vater, Vaters, Väter
total: insgesamt, gesamt, zusammen
all: alle, Summe
unknown: unbekannt, ohne Angabe, unbestimmt, divers
parts: ledig, verheiratet, verwitwet, geschieden, Deutsche, Ausländer, Ausland
ages:
  years: Jahre, Jahren, Jahr, -Jährige, Jährige, -jährig, Alter, von, alt
  to: bis
  until: bis unter, bis u.
  under: unter, weniger als, jünger als
  up_to: bis, bis zu
  and_under: und jünger, oder jünger, und weniger
  over: über, mehr als, älter als
  from: ab
  and_over: und mehr, oder mehr, und älter, oder älter, u. mehr, u. älter, und darüber
  one: ein, einem
  infant: Säuglinge
  shorter: Tage, Tagen, Wochen, Monate, Monaten
  reached: Geburtsjahrmethode, erreichtes Alter
units:
  per: je, pro, auf
  thousand: Tausend
  thousands: Tausend, Tsd
  millions: Millionen, Mio
  of: Frauen, Einwohner, Personen
months: Januar, Februar, März, April, Mai, Juni, Juli, August, September, Oktober, November, Dezember
days:
  start: Jahresanfang, Jahresbeginn
  middle: Jahresmitte, Jahresdurchschnitt
  end: Jahresende
  last: Ende
projection: Vorausberechnung, Prognose
stamp: Stand, Quelle, Abruf, erstellt, aktualisiert, Aktualisierung
filler: der, die, das, des, am, im, nach, und, zum, zu, Anzahl, Personen, Ziffer, altersspezifische, ständige, Fortschreibung
countries: {DEU: "Deutschland, Bundesrepublik Deutschland", AUT: Österreich, CHE: Schweiz}
