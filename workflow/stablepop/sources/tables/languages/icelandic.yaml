keys:
  location: svæði
  province: sveitarfélag, landshluti, landsvæði
  year: ár
  sex: kyn, kyni
  child: kyn barns
  age: aldur, aldri, aldursflokkur
  unit: eining
  value: fjöldi, gildi
  further: hjúskaparstaða, ríkisfang, fæðingarland, fæðingarröð
  month: mánuður
  remark: heimild, athugasemd
measures:
  population: mannfjöldi, meðalmannfjöldi, íbúar
  deaths: dánir, látnir
  death_rate: dánartíðni
  births: fæddir, lifandi fæddir, fæðingar
  fertility_rate: fæðingartíðni
  qx: dánarlíkur
  lx: eftirlifendur
  other: ævilengd, meðalævilengd, hlutfall, andvana fæddir
sexes:
  female: konur, stúlkur
  male: karlar, drengir
parents:
  female: móður, mæðra
  male: föður, feðra
total: alls, samtals
unknown: ótilgreint, óþekkt
ages:
  years: ára, árs, ár
  under: yngri en
  and_under: og yngri
  and_over: og eldri
  infant: á 1. ári, á fyrsta ári
months: janúar, febrúar, mars, apríl, maí, júní, júlí, ágúst, september, október, nóvember, desember
stamp: heimild, uppfært
filler: eftir
countries: {ISL: Ísland}
