"""Ordinary slips give an error or a reason, and the conveniences of the library agree with its arrays."""

import inspect
import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from stablepop import demography
from stablepop.demography import (
    ages,
    cohorts,
    iterated,
    leslie,
    life_table,
    logistic,
    lotka,
    moments,
    projection,
    sexes,
    spectral,
    stable,
)

BOUNDS, CLASSES = np.r_[0, 1, 5:90:5], np.arange(0, 90, 5)
MX = np.r_[0.02, 0.0005 + 0.00004 * np.exp(0.095 * (BOUNDS[1:] + 2.5))]
TABLE = life_table.un(MX, BOUNDS, "female")
L = ages.pool(TABLE.nLx, BOUNDS, CLASSES)
FERTILITY = np.r_[0, 0, 0, 0.04, 0.18, 0.22, 0.14, 0.06, 0.02, 0.002, np.zeros(8)]
MATRIX, PHI = leslie.build(L, FERTILITY, 1.05), lotka.net_maternity(L, FERTILITY, 1.05)

RIGHT = {
    "nLx": L,
    "fertility": FERTILITY,
    "sex_ratio_at_birth": 1.05,
    "mx": MX[1:],
    "matrix": MATRIX,
    "roots": leslie.eigenvalues(MATRIX),
    "phi": PHI,
    "ages": CLASSES,
    "midpoints": CLASSES + 2.5,
    "step": 5,
}
SLIPS = {
    "radix": ("nLx", 1e5 * L, "radix"),
    "unpooled": ("nLx", TABLE.nLx[:-1], "ages.pool"),
    "sex ratio": ("sex_ratio_at_birth", 105, "1.05"),
    "fertility": ("fertility", 1000 * FERTILITY, "per 1,000"),
    "mortality": ("mx", 1000 * MX[1:], "per 1,000"),
    "survival": ("matrix", MATRIX._replace(survival=100 * MATRIX.survival), "above 1"),
    "dense": ("matrix", leslie.dense(MATRIX), "from_dense"),
    "matrix for roots": ("roots", MATRIX, "eigenvalues"),
    "dense for roots": ("roots", leslie.dense(MATRIX), "eigenvalues"),
}
# Where the argument may be in any unit or on any groups, or is another thing of the same name.
ANY_SCALE = "approximations.stable_groups approximations.survival_under_growth iterated.local_growth"
ANY_SCALE += " renewal.births_to_founders sensitivity.of_intrinsic_rate stable.age_distribution"
ANY_SCALE += " stable.rate_from_share stable.replacement_index variable_r.net_migration"
ANY_SCALE += " variable_r.population_from_life_table annuities.present_values life_table.from_survivors"
OTHER_MATRIX = "approximations.matrix_to_midpoint multistate.stable_state"
NO_SLIP = {
    "radix": ANY_SCALE,
    "unpooled": "lotka.net_maternity annuities.present_values life_table.from_survivors",
    "fertility": "graduation.split_fertility projection.scale",
    "mortality": "standardise.direct",
    "survival": f"leslie.diagnose {OTHER_MATRIX}",
    "dense": OTHER_MATRIX,
}


def public_functions():
    for subject in demography.__all__:
        module = getattr(demography, subject)
        for name in module.__all__:
            if inspect.isfunction(function := getattr(module, name)):
                yield f"{subject}.{name}", function


@pytest.mark.parametrize("slip", SLIPS)
def test_every_function_that_takes_the_argument_refuses_its_slip(slip):
    argument, value, remedy = SLIPS[slip]
    silent = set()
    for name, function in public_functions():
        parameters = inspect.signature(function).parameters
        if argument in parameters and name not in NO_SLIP.get(slip, "").split():
            given = {key: RIGHT.get(key, 0.01) for key, p in parameters.items() if p.default is p.empty}
            try:
                function(**given | {argument: value})
            except Exception as error:
                if isinstance(error, ValueError) and f"`{argument}`" in str(error) and remedy in str(error):
                    continue
            silent.add(name)
    assert not silent


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: leslie.build(TABLE.nLx, FERTILITY, 1.05), "ages.pool"),
        (lambda: lotka.net_maternity(TABLE.nLx, FERTILITY, 1.05), "ages.pool"),
        (lambda: leslie.build(100 * L, FERTILITY, 1.05), "radix"),
        (lambda: lotka.real_root(1000 * PHI, CLASSES + 2.5), "per 1,000"),
        (lambda: stable.age_distribution(L, CLASSES + 2.5, 13.8), "per 1,000"),
        (lambda: stable.rate_from_birth_rate(L, CLASSES + 2.5, 24), "per 1,000"),
        (lambda: life_table.un(100 * MX, BOUNDS, "male"), "per 1,000"),
        (lambda: sexes.path(sexes.Rates(20, 19, 9, 8), 100, 100, 5), "per 1,000"),
        (lambda: projection.project(leslie.Leslie([[0, 1]], [[1.2, 0]]), [1, 1]), "above 1"),
        (lambda: leslie.damping_ratio([[1, 1], [1, 0]]), "eigenvalues"),
        (lambda: leslie.dominant_root(pd.DataFrame(leslie.dense(MATRIX))), "from_dense"),
        (lambda: leslie.from_dense(leslie.dense(MATRIX).T), "transposed"),
        (lambda: leslie.from_dense(np.ones((2, 3))), "square"),
    ],
)
def test_other_slips(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_a_slip_in_one_population_leaves_the_others_alone():
    with pytest.warns(UserWarning, match=r"1 of 3 give NaN, the first at \[1\]"):
        matrix = leslie.build(L, [FERTILITY] * 3, [1.05, 105, 1.05])
    root = leslie.dominant_root(MATRIX)
    assert_array_equal(leslie.dominant_root(matrix), [root, np.nan, root])

    mixed = MATRIX._replace(survival=np.outer([1.1, 1], MATRIX.survival))
    assert leslie.diagnose(mixed).tolist() == ["survival_above_1", ""]
    with pytest.warns(UserWarning, match="above 1"):
        assert_array_equal(leslie.dominant_root(mixed), [np.nan, root])
    with pytest.warns(UserWarning, match="per 1,000"):
        assert_array_equal(life_table.un([MX, 1000 * MX], BOUNDS, "female").ex[:, 0], [TABLE.ex[0], np.nan])


def test_hard_populations_are_no_slips():
    one_death_in_a_week = np.where(BOUNDS == 40, 52, MX)
    assert life_table.un(one_death_in_a_week, BOUNDS, "female").reason == ""
    assert life_table.un([0.9, 6, 2, 0, 3], np.arange(106, 111), "female").reason == ""
    assert_allclose(lotka.net_maternity(TABLE.nLx, np.r_[0, FERTILITY], 1.05)[1:], PHI)
    assert_allclose(leslie.damping_ratio([[2, 1], [3, 1]]), [2, 3])


def test_unchecked_takes_survival_that_holds_immigrants():
    matrix = leslie.Leslie([0, 1], [1.21, 0])
    with demography.unchecked():
        assert leslie.dominant_root(matrix) == pytest.approx(1.1)
    with pytest.raises(ValueError, match="above 1"):
        leslie.dominant_root(matrix)


def test_from_dense_undoes_dense():
    batch = leslie.build(L, np.outer([1, 2], FERTILITY), 1.05)
    assert_array_equal(leslie.from_dense(leslie.dense(batch)), batch)
    fibonacci = leslie.from_dense(pd.DataFrame([[1, 1], [1, 0]]))
    assert leslie.dominant_root(fibonacci) == pytest.approx((1 + 5**0.5) / 2)
    assert_array_equal(leslie.dense(leslie.from_dense([[1.2]])), [[1.2]])


def test_a_life_table_keeps_its_ages_and_its_ten_columns():
    lived = cohorts.dates_lived(1900, BOUNDS, 0.2)
    tables = [
        pickle.loads(pickle.dumps(TABLE)),
        iterated.keyfitz(MX, BOUNDS, L),
        life_table.from_survivors(TABLE.lx, TABLE.nLx, BOUNDS),
        cohorts.from_periods([MX, MX], [TABLE.ax] * 2, BOUNDS, [1900, 2000], lived),
    ]
    for table in tables:
        frame = table.to_frame()
        assert len(table) == 10 and list(frame) == ["width", *table._fields]
        assert frame.index.tolist() == BOUNDS.tolist() and frame.width[1] == 4
        assert_array_equal(frame.ex, table.ex)
    batch = life_table.un([MX, -MX], BOUNDS, "female").to_frame()
    pd.testing.assert_frame_equal(batch.loc[0], TABLE.to_frame())
    assert batch.reason[1, 85] == "negative_rate"


def test_the_mathematics_loads_without_pandas():
    code = "import sys; from stablepop.demography import *; print('pandas' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_pairs_have_names_in_the_order_in_which_they_unpack():
    assert not [
        name for name, f in public_functions() if str(inspect.signature(f).return_annotation)[:6] == "tuple["
    ]
    fit = stable.bourgeois_pichat(L, CLASSES + 2.5, 0.03 * L * np.exp(-0.01 * (CLASSES + 2.5)))
    assert_allclose([fit.r, fit.birth_rate], [0.01, 0.03])
    normal = moments.pearson([27, 36, 0, 0])
    assert (normal.skewness, normal.kurtosis) == tuple(normal) == (0, 3)
    vectors = spectral.vectors(MATRIX, RIGHT["roots"][:1])
    assert_allclose(vectors.right[0].real / vectors.right[0].real.sum(), leslie.stable_vector(MATRIX))
    steps = projection.schedule(MATRIX, 1)
    projected = projection.project_sexes(steps, steps, 2 * L, L, 1.05)
    assert_array_equal([projected.males[0], projected.females[0]], [2 * L, L])
    start = sexes.path(sexes.Rates(0.02, 0.02, 0.01, 0.01), 7, 9, 1)
    assert (start.males[0], start.females[0]) == (7, 9)
    curves = logistic.vital_rate_curves(logistic.Curve(1e6, 0.03, 1900), 50, 35, 0.045)
    assert curves.birth_rate[0] - curves.death_rate[0] == pytest.approx(0.03)
