keys:
  location: lugar, ubicación, localización, territorio, zona, ámbito geográfico, área geográfica, lugar de residencia
  province: >-
    provincia, provincias, estado, departamento, departamentos, municipio, municipios, distrito, entidad, entidad federativa, comuna,
    localidad, comunidad autónoma, comunidades autónomas, comunidades y ciudades autónomas, entidad y municipio, cantón, partido, jurisdicción,
    ent y mun de residencia, islas
  code: código de país
  country: país, países
  name: nombre
  region: región, regiones, continente
  year: año, anio, anyo, periodo, año de registro, año de ocurrencia, año de defunción
  date: fecha
  sex: sexo, género
  child: sexo del nacido, sexo del hijo, sexo del recién nacido
  age: edad, edades, grupo de edad, grupos de edad, gpo edad, grupo de edades, grupo etario, rango de edad, edad en años, edad simple, edad cumplida, grupos quinquenales
  children_ever_born: hijos nacidos vivos, hijos tenidos, paridez
  measure: indicador, indicadores, funciones, medida, concepto
  unit: unidad, unidad de medida
  value: valor, cantidad, número, casos, personas
  further: estado civil, nacionalidad, país de nacimiento, lugar de nacimiento, año de nacimiento, causa, causa de muerte, orden de nacimiento, etnia, nivel educativo
  month: mes
  identifier: código, cod, clave
  remark: nota, notas, fuente, comentario, comentarios, observaciones, renglón
measures:
  population: población, población media, pob, habitantes, padrón
  exposure: exposición, años persona
  deaths: defunciones, muertes, fallecidos, fallecimientos, decesos
  death_rate: tasa de mortalidad, tasas de mortalidad, tasa central de mortalidad
  births: nacimientos, nacidos, nacidos vivos
  fertility_rate: tasa de fecundidad, tasas de fecundidad, tasa de fertilidad
  sex_ratio_at_birth: >-
    razón de sexos al nacer, razón de sexo al nacer, razón de masculinidad al nacer, relación de masculinidad al nacer,
    índice de masculinidad al nacer, razón de sexos al nacimiento
  qx: riesgo de muerte, probabilidad de muerte, probabilidad de morir, probabilidades de muerte
  lx: supervivientes, sobrevivientes
  rate: tasa, tasas
  other: >-
    esperanza de vida, defunciones teóricas, población estacionaria, tiempo por vivir, años vividos, porcentaje, proporción, distribución,
    razón, índice, densidad, crecimiento, edad media, edad mediana, tasa global, tasa bruta, indicador coyuntural, mortalidad infantil,
    defunciones fetales, muertes fetales, matrimonios, divorcios, migración, migraciones, hogares, viviendas, generación
topics:
  death_rate: mortalidad
  fertility_rate: fecundidad
sexes:
  female: mujer, mujeres, femenino, femenina, niñas
  male: hombre, hombres, varón, varones, masculino, masculina
  both: ambos, ambos sexos
parents:
  female: madre, madres
  male: padre, padres
total: total, totales
all: todos, todas, suma
unknown: >-
  desconocido, desconocida, desconocidos, desconocidas, ignorado, ignorada, ignorados, ignoradas, no especificado, no especificada,
  no especificados, no especificadas, no declarado, no declarada, no declarados, no declaradas, no consta, sin especificar,
  indeterminado, indeterminada, sin información
missing: n/d, n.d., nd, s/d
parts: urbana, urbano, rural, soltero, solteros, casado, casados, viudo, viudos, españoles, extranjeros, española, extranjera, cabecera
ages:
  years: años, año, edad, de, entre
  to: a, hasta
  under: menos de, menos que, menos, menor de, menor que, menor, menores de, menores
  up_to: hasta
  and_under: y menos, o menos
  over: más de, más, mayores de, mayores
  and_over: y más, o más, y mayores, o mayores, en adelante
  one: un, uno
  shorter: días, día, semanas, meses, mes, horas
units:
  per: por, por cada
  hundred: ciento, cien
  thousand: mil
  thousands: miles
  millions: millones
  of: mujeres, habitantes, personas
months: enero, febrero, marzo, abril, mayo, junio, julio, agosto, septiembre, octubre, noviembre, diciembre
days:
  start: inicio de año, principio de año
  middle: mitad de año
  end: fin de año
projection: proyección, proyecciones
stamp: fuente, actualizado, actualización, fecha de consulta, elaboración
filler: de, del, la, el, los, las, en, al, a, y, por, según, número, personas, específica, específicas, por edad, residente, registradas, registrados, estimada
countries: {MEX: "República Mexicana, Estados Unidos Mexicanos"}
