keys:
  location: lieu, localisation, territoire, zone, emplacement, géographie, géo, champ, lieu de résidence
  province: département, départements, commune, communes, localité, arrondissement
  code: code pays
  country: pays
  name: nom
  year: année, an, période, période de référence
  sex: sexe, genre
  child: sexe de l'enfant
  age: groupe d'âge, groupe d'âges, groupes d'âges, classe d'âge, classe d'âges, tranche d'âge, âge en ans, âge en années, âge révolu, âge en années révolues, âge exact, âge au décès, âge quinquennal
  children_ever_born: enfants nés vivants, parité
  measure: indicateur, mesure, caractéristiques, élément
  unit: unité, unité de mesure, facteur scalaire
  value: valeur, nombre de personnes, nb
  further: état matrimonial, état civil, nationalité, pays de naissance, lieu de naissance, année de naissance, rang de naissance
  month: mois
  remark: remarque, remarques, commentaire, commentaires, statut, symbole, vecteur, coordonnée, décimales
measures:
  population: population moyenne, effectif, effectifs, habitants, pyramide des âges
  exposure: exposition, personnes-années
  deaths: décès, morts, décédés
  death_rate: taux de mortalité
  births: naissances, naissances vivantes, nés vivants
  fertility_rate: taux de fécondité
  sex_ratio_at_birth: rapport de masculinité à la naissance, sex-ratio à la naissance
  qx: quotient de mortalité, quotients de mortalité, probabilité de décès, probabilité de décéder
  lx: survivants, survie
  rate: taux
  other: >-
    espérance de vie, probabilité de survie, années vécues, population stationnaire, pourcentage, répartition, rapport, densité, variation,
    âge moyen, âge médian, indicateur conjoncturel, indice synthétique, taux brut, mortalité infantile, mort-nés, mariages, ménages, génération
topics:
  death_rate: mortalité
  fertility_rate: fécondité
sexes:
  female: femme, femmes, féminin, féminine, filles
  male: homme, hommes, masculin, masculine, garçons
  both: deux sexes, les deux sexes, sexes réunis
parents:
  female: mère, mères
  male: père, pères
total: totaux, sous-total
all: tous, toutes, ensemble
unknown: inconnu, inconnue, inconnus, inconnues, non déclaré, non déclarée, non déclarés, non précisé, non précisée, non précisés, non déterminé, indéterminé
parts: urbain, célibataire, célibataires, marié, mariés, veuf, veufs, étrangers
ages:
  years: ans, an, années, année, de, d', âge, révolus
  to: à
  until: à moins de
  under: moins de, moins d', moins que, moins
  up_to: jusqu'à
  and_under: et moins, ou moins
  over: plus de, plus
  and_over: et plus, ou plus, et +, ou +
  one: un
  shorter: jours, jour, semaines, mois
  reached: âge atteint, âge atteint dans l'année, différence de millésimes
units:
  per: pour
  hundred: cent
  thousand: mille
  thousands: milliers
  of: femmes, habitants, filles, personnes
months: janvier, février, mars, avril, mai, juin, juillet, août, septembre, octobre, novembre, décembre
days:
  start: début d'année
  middle: milieu d'année
  end: fin d'année
  last: fin
stamp: mise à jour, date de diffusion, lecture, paru
filler: de, du, des, d, l, la, le, les, en, au, à, et, par, selon, dans, nombre, personnes, par âge, résidante, permanente
countries: {FX: France métropolitaine}
