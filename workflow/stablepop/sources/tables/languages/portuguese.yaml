keys:
  location: local, local de residência, unidade territorial, localidade, território, nível territorial
  province: unidade da federação, uf, município, municípios, concelho, freguesia
  region: região, grande região
  year: ano, período, período de referência dos dados, ano do óbito, ano do nascimento
  date: data de referência
  child: sexo da criança
  age: idade, idades, faixa etária, grupo etário, grupos etários, grupo de idade, grupos de idade, idade simples, idades exatas
  measure: variável
  unit: unidade de medida
  further: cor ou raça, cor, raça, situação do domicílio, nacionalidade, naturalidade, escolaridade, forma de declaração da idade
  month: mês
  remark: fonte, observações
measures:
  population: população, população média
  deaths: óbitos, mortes
  death_rate: taxa de mortalidade, taxas de mortalidade
  births: nascimentos, nascim, nascidos, nascidos vivos, nados-vivos
  fertility_rate: taxa de fecundidade, taxas de fecundidade
  qx: probabilidade de morte, probabilidades de morte, quociente de mortalidade
  lx: sobreviventes
  rate: taxa, taxas
  other: esperança de vida, expectativa de vida, percentual, percentagem, proporção, óbitos fetais, óbitos infantis, casamentos, taxa bruta, índice sintético
topics:
  death_rate: mortalidade
  fertility_rate: fecundidade
sexes:
  female: mulher, mulheres, feminino, feminina
  male: homem, homens
  both: hm, ambos os sexos
parents:
  female: mãe, mães
  male: pai, pais
unknown: ign, ignorado, ignorada, desconhecido, desconhecida, sem declaração, não informado, não declarado
parts: solteiro, casado, branca, preta, parda
ages:
  years: anos, ano, idade, de
  to: a, até
  up_to: até
  over: mais de
  and_over: e mais, ou mais
  one: um
  shorter: dias, meses
units:
  thousands: milhares, mil pessoas
  millions: milhões
  of: mulheres, pessoas
months: janeiro, fevereiro, março, abril, maio, junho, julho, agosto, setembro, outubro, novembro, dezembro
stamp: fonte, atualização, extraído
filler: da, do, das, dos, os, e, em, na, segundo, pessoas, nº
countries: {BRA: Brasil}
