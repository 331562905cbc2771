import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from stablepop.demography import kin, leslie
from stablepop.demography.leslie import Leslie


def article(case):
    """The five-year matrix behind table 5, and the ages of mothers at its growth rate."""
    L, fertility = case.inputs.L / 1e5, np.pad(case.inputs.fertility, (0, 8))
    mothers = np.exp(-case.inputs.r * np.arange(2.5, 90, 5)) * L * fertility
    return leslie.build(L, fertility, 0.0, open_ended=False), mothers


def random_matrices(count, size=12):
    random = np.random.default_rng(5)
    last_fertile = random.integers(4, size + 1, (count, 1))
    first_row = random.uniform(0.8, 1.5, (count, size)) * (np.arange(size) < last_fertile)
    first_row[:, 0] = 0
    return Leslie(first_row, random.uniform(0.5, 0.9, (count, size)))


def test_keyfitz_age_sex_table_5_mother(case):
    matrix, mothers = article(case)
    case.check(mother=kin.expected(matrix, step=5, mothers=mothers)["mother"].living[:13])


def test_keyfitz_age_sex_table_5_recursion(case):
    mothers = article(case)[1]
    case.check(
        great_grandmother=kin.next_ancestor(case.inputs.grandmother, mothers),
        great_great_grandmother=kin.next_ancestor(case.inputs.great_grandmother_as_printed, mothers),
    )


def test_keyfitz_age_sex_orphans(case):
    lost = kin.orphans(case.inputs.mother_alive, case.inputs.father_alive)
    case.check(**lost._asdict(), ratio=lost.paternal / lost.maternal)


def test_lotka1939_posthumous_births(case):
    case.check(share=kin.posthumous_share(case.inputs.death_rate))


def test_lotka1939_table_15(case):
    given, children = case.inputs, case.inputs.children
    observed = kin.orphans(1 - given.maternal_observed / children, 1 - given.paternal_observed / children)
    calculated = kin.orphans(
        1 - given.maternal_calculated / children,
        1 - given.paternal_calculated / children,
        dependence=given.both_observed / children / observed.both,
    )
    case.check(
        both_calculated=children * calculated.both,
        paternal_difference=np.round(children * (observed.paternal - calculated.paternal)),
        maternal_difference=np.round(children * (observed.maternal - calculated.maternal)),
    )


def test_kin_are_those_of_the_dense_recurrences_even_where_the_open_class_breeds():
    matrices = random_matrices(30)
    assert (matrices.first_row[:, -1] > 0).any()
    found = kin.expected(matrices)
    for row, (f, p) in enumerate(zip(*matrices, strict=True)):
        U, F = leslie.dense(Leslie(0 * f, p)), leslie.dense(Leslie(f, 0 * p))
        roots, vectors = np.linalg.eig(U + F)
        pi = f * np.abs(vectors[:, roots.real.argmax()])
        pi /= pi.sum()

        def life(start, bearers=None, U=U, F=F):
            columns = [start]
            for age in range(len(start) - 1):
                columns.append(U @ columns[-1] + (0 if bearers is None else F @ bearers[:, age]))
            return np.column_stack(columns)

        k = {"daughters": life(0 * f, np.eye(len(f))), "mother": life(pi)}
        k["granddaughters"] = life(0 * f, k["daughters"])
        k["grandmother"] = life(k["mother"] @ pi)
        k["great_grandmother"] = life(k["grandmother"] @ pi)
        k["sisters"] = life(k["daughters"] @ pi, k["mother"])
        k["nieces"] = life(k["granddaughters"] @ pi, k["sisters"])
        k["aunts"] = life(k["sisters"] @ pi, k["grandmother"])
        k["cousins"] = life(k["nieces"] @ pi, k["aunts"])
        for kind in kin.KINDS:
            living, mean_age = (values[row] for values in found[kind])
            assert_allclose(living, k[kind].sum(axis=0), rtol=1e-9)
            assert_allclose(np.nan_to_num(mean_age) * living, np.arange(len(f)) @ k[kind], rtol=1e-9)


@pytest.mark.parametrize("row", [0, 150, 299])
def test_a_population_has_the_same_digits_in_any_batch(row):
    matrices = random_matrices(300, size=40)
    matrices.first_row[1], matrices.survival[2] = 0, np.nan
    together = kin.expected(matrices, every=5)
    alone = kin.expected(Leslie(matrices.first_row[row], matrices.survival[row]))
    for kind in kin.KINDS:
        assert_array_equal(np.array(together[kind])[:, row], np.array(alone[kind])[:, ::5])
        assert np.isnan(together[kind].living[1:3]).all()
