keys:
  location: luogo, ripartizione
  province: comune, comuni
  country: paese
  region: regione, regioni
  year: anno, seleziona periodo, tempo
  sex: sesso, genere
  child: sesso del nato
  age: età, classe di età, classi di età, fascia di età, età e classi di età, età compiuta
  measure: indicatore, tipo dato, tipo di indicatore demografico, funzioni biometriche
  unit: unità di misura
  value: valore, osservazione
  further: stato civile, cittadinanza, paese di nascita, anno di nascita, ordine di nascita
  month: mese
  identifier: codice
measures:
  population: popolazione, popolazione media, residenti, abitanti
  deaths: morti, decessi, deceduti
  death_rate: tasso di mortalità, tassi di mortalità, quozienti di mortalità
  births: nati, nati vivi, nascite
  fertility_rate: tasso di fecondità, tassi di fecondità, quozienti di fecondità
  qx: probabilità di morte
  lx: sopravviventi
  rate: tasso, tassi
  other: speranza di vita, anni vissuti, probabilità prospettiva di sopravvivenza, percentuale, età media, tasso di fecondità totale, nati morti, matrimoni, famiglie
topics:
  death_rate: mortalità
  fertility_rate: fecondità
sexes:
  female: femmine, femmina, donne, femminile
  male: maschi, maschio, uomini, maschile
  both: entrambi i sessi
total: totale, totali
all: tutti, tutte
unknown: non indicato, non indicata, ignoto, ignota
parts: celibi, nubili, coniugati, coniugate, vedovi, stranieri
ages:
  years: anni, anno, età, da, di
  under: meno di
  up_to: fino a
  and_under: e meno, o meno
  over: oltre, più di
  and_over: e più, o più, e oltre, ed oltre
  shorter: giorni, mesi
units:
  thousands: migliaia
  millions: milioni
  of: donne, abitanti
months: gennaio, febbraio, marzo, aprile, maggio, giugno, luglio, agosto, settembre, ottobre, novembre, dicembre
projection: previsioni
stamp: aggiornamento, dati estratti
filler: di, della, delle, dei, il, per, ed, specifici, specifico, persone
countries: {ITA: Italia}
