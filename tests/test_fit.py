import io

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from hypothesis import given
from hypothesis import strategies as st
from scipy import linalg, special, stats

from ifdlab.fit import fit_isodar, fit_matching

COUNTS = [[7, 13], [11, 9], [13, 7], [15, 5], [5, 15]]
FOOD = [[1, 2], [1, 1], [2, 1], [4, 1], [1, 4]]


def simulate(rng, rows=30, patches=2, flock=25, noise=0.0, scans=1):
    """Counts at sensitivity 0.7; `noise` is a preference that a trial's scans share."""
    food = rng.uniform(1, 8, (rows, patches))
    pull = 0.7 * np.log(food) + np.linspace(0.3, 0, patches)
    pull += rng.normal(0, noise, food.shape)
    shares = special.softmax(pull, axis=1).repeat(scans, axis=0)
    trial = np.arange(rows).repeat(scans)
    return rng.multinomial(flock, shares), food.repeat(scans, axis=0), trial


def test_two_patches_agree_with_a_binomial_glm_zeros_included():
    counts, food, _ = simulate(np.random.default_rng(0), flock=4)
    assert (counts == 0).any()
    x = sm.add_constant(np.log(food[:, 0] / food[:, 1]))
    glm = sm.GLM(counts, x, family=sm.families.Binomial()).fit(tol=1e-12)
    fit = fit_matching(counts, food)
    assert [np.log(fit.bias), fit.sensitivity] == pytest.approx(glm.params)
    assert fit.dispersion == pytest.approx(glm.pearson_chi2 / glm.df_resid)


def test_four_patches_agree_with_a_poisson_glm_with_a_term_for_each_row():
    counts, food, _ = simulate(np.random.default_rng(1), rows=12, patches=4)
    x = np.column_stack(
        [
            np.log(food).ravel(),
            np.tile(np.eye(4)[:, :3], (12, 1)),
            np.eye(12).repeat(4, 0),
        ]
    )
    glm = sm.GLM(counts.ravel(), x, family=sm.families.Poisson()).fit(tol=1e-12)
    fit = fit_matching(counts, food)
    assert [fit.sensitivity, *np.log(fit.bias)] == pytest.approx(glm.params[:4])
    assert list(fit.to_frame().index) == [
        "sensitivity",
        "bias[0]",
        "bias[1]",
        "bias[2]",
    ]


def test_tidy_counts_get_the_plain_multinomial_interval():
    counts, food = (
        np.array([[10, 20], [15, 15], [20, 10], [49, 12]]),
        np.array(FOOD[:4]),
    )
    x = sm.add_constant(np.log(food[:, 0] / food[:, 1]))
    glm = sm.GLM(counts, x, family=sm.families.Binomial()).fit(tol=1e-12)
    assert fit_matching(counts, food).interval == pytest.approx(glm.conf_int()[1])


def test_log_ratio_is_ordinary_least_squares():
    counts, food = np.array(COUNTS), np.array(FOOD)
    x = sm.add_constant(np.log(food[:, 0] / food[:, 1]))
    ols = sm.OLS(np.log(counts[:, 0] / counts[:, 1]), x).fit()
    fit = fit_matching(counts, food, method="log_ratio", level=0.9)
    assert [np.log(fit.bias), fit.sensitivity] == pytest.approx(ols.params)
    assert fit.interval == pytest.approx(ols.conf_int(0.1)[1])
    assert np.log(fit.bias_interval) == pytest.approx(ols.conf_int(0.1)[0])


def test_grouped_interval_matches_the_full_matrix_formula():
    counts, food, _ = simulate(np.random.default_rng(2), 20, flock=200, noise=0.3)
    groups = np.arange(20) % 6
    x = sm.add_constant(np.log(food[:, 0] / food[:, 1]))
    y = np.log(counts[:, 0] / counts[:, 1])
    slope_weights = np.linalg.pinv(x)[1]
    residual_maker = np.eye(20) - x @ np.linalg.pinv(x)
    columns = []
    for rows in (groups == g for g in range(6)):
        adjust = linalg.inv(linalg.sqrtm(residual_maker[np.ix_(rows, rows)]))
        columns.append(residual_maker[:, rows] @ adjust @ slope_weights[rows])
    eigenvalues = linalg.eigvalsh(np.array(columns) @ np.array(columns).T)
    freedom = eigenvalues.sum() ** 2 / (eigenvalues**2).sum()
    margin = linalg.norm(np.array(columns) @ y) * stats.t.ppf(0.975, freedom)
    fit = fit_matching(counts, food, groups=groups, method="log_ratio")
    assert np.ptp(fit.interval) / 2 == pytest.approx(margin)


def coverage(grouped=False, **design):
    rng = np.random.default_rng(3)
    covered = []
    for _ in range(400):
        counts, food, trial = simulate(rng, **design)
        low, high = fit_matching(
            counts, food, groups=trial if grouped else None
        ).interval
        covered.append(low <= 0.7 <= high)
    return np.mean(covered)


@pytest.mark.parametrize(
    "design",
    [
        {},
        {"noise": 0.3, "flock": 100},
        {"noise": 0.3, "flock": np.tile([5, 20, 400], 10)},
        {"noise": 0.3, "patches": 4, "flock": 100},
        {"noise": 0.3, "rows": 8, "scans": 10, "grouped": True},
    ],
    ids=["independent", "overdispersed", "unequal flocks", "four patches", "scans"],
)
def test_interval_covers_the_truth(design):
    three_errors = 3 * np.sqrt(0.95 * 0.05 / 400)
    assert coverage(**design) == pytest.approx(0.95, abs=three_errors)


def test_repeated_scans_without_groups_do_not_cover():
    assert coverage(noise=0.3, rows=8, scans=10) < 0.8


@given(st.integers(0, 10**6), st.integers(2, 5), st.floats(1e-20, 1e20))
def test_sensitivity_ignores_units_and_the_order_of_patches(seed, patches, unit):
    counts, food, _ = simulate(np.random.default_rng(seed), patches=patches)
    fit, other = (
        fit_matching(counts, food),
        fit_matching(counts[:, ::-1], unit * food[:, ::-1]),
    )
    assert other.interval == pytest.approx(fit.interval)
    assert fit.interval[0] < fit.sensitivity < fit.interval[1]


def test_every_container_gives_the_same_fit_and_is_left_alone():
    table = pd.DataFrame(np.hstack([COUNTS, FOOD]), [9, 3, 5, 1, 7], list("abcd"))
    array = np.array(COUNTS, dtype=float)
    for counts, food in [
        (table[["a", "b"]], table[["c", "d"]]),
        ([table.a, table.b], (table.c, table.d)),
        (table[["a", "b"]].astype("Int64"), np.float32(FOOD)),
        (table[["a", "b"]].astype(str), FOOD),
        (array, FOOD),
    ]:
        assert fit_matching(counts, food) == fit_matching(COUNTS, FOOD)
    assert array.flags.writeable


@pytest.mark.parametrize("blank", [None, np.nan, pd.NA, "", " "])
def test_rows_with_blanks_are_dropped_and_counted(blank):
    with pytest.warns(UserWarning, match=r"Dropped 2 of 7 rows with blanks: \[5, 6\]"):
        fit = fit_matching([*COUNTS, [blank, 3], [4, 4]], [*FOOD, [1, 1], [2, blank]])
    assert fit == fit_matching(COUNTS, FOOD)


def test_a_blank_group_drops_its_row():
    with pytest.warns(UserWarning, match="Dropped 1 of 5"):
        fit = fit_matching(COUNTS, FOOD, groups=["a", "b", None, "c", "d"])
    assert len(fit.counts) == 4


@pytest.mark.parametrize("cell", ['"1,5"', "n/a", "-3", "inf", "nan"])
def test_a_bad_cell_is_named_by_row_and_column(cell):
    text = f"scan,east,west\nA,7,13\nB,11,{cell}\nC,13,7\n"
    sheet = pd.read_csv(io.StringIO(text), index_col="scan", keep_default_na=False)
    with pytest.raises(ValueError, match="counts has .* in row B, column west"):
        fit_matching(sheet, FOOD[:3])


@pytest.mark.parametrize(
    ("counts", "food", "options", "message"),
    [
        (COUNTS, [*FOOD[:4], [0, 1]], {}, "resources has 0 in row 4"),
        (COUNTS, [[k, 2 * k] for k in range(1, 6)], {}, "never varies"),
        (COUNTS, FOOD[:4], {}, "same shape"),
        ([1, 2, 3], [1, 2, 3], {}, "two or more patches"),
        ([[1, 2], [3]], FOOD[:2], {}, "equal length"),
        ([], [], {}, "two or more patches"),
        ([[0, 0]] * 5, FOOD, {}, "at least 2 complete rows"),
        ([[0, 4]] * 5, FOOD, {}, "0 throughout column 0"),
        ([[0, 9], [4, 5], [9, 0], [9, 0], [0, 9]], FOOD, {}, "all-or-nothing"),
        ([[0, 9], [9, 0], [9, 0]], [[1, 2], [2, 1], [3, 1]], {}, "all-or-nothing"),
        ([*COUNTS[:4], [0, 9]], FOOD, {"method": "log_ratio"}, "0 in row 4"),
        (COUNTS, FOOD, {"groups": ["flock"] * 5}, "too few for an interval"),
        (COUNTS, FOOD, {"groups": [1, 2]}, "groups has 2"),
        (COUNTS, FOOD, {"method": "logit"}, "method must be one of"),
        (COUNTS, FOOD, {"level": 95}, "level must be"),
        (np.broadcast_to(1.0, (10**9, 2)), FOOD, {}, "Too large"),
    ],
)
def test_matching_names_the_cause(counts, food, options, message):
    with pytest.raises(ValueError, match=message):
        fit_matching(counts, food, **options)


def test_doubtful_layouts_get_a_warning():
    with pytest.warns(UserWarning, match="2 observations of 5 patches"):
        fit_matching(np.transpose(COUNTS), np.transpose(FOOD))
    with pytest.warns(UserWarning, match="cannot show overdispersion"):
        fit = fit_matching([[10, 20], [20, 10]], [[1, 2], [2, 1]])
    assert fit.sensitivity == pytest.approx(1) and fit.dispersion is None


def test_columns_in_different_orders_are_not_paired_silently():
    x = pd.Series([1, 2, 4, 8])
    with pytest.raises(ValueError, match="different orders"):
        fit_isodar(x, x.iloc[[2, 0, 3, 1]])


def censuses(rng, size=25):
    """Both habitats counted with errors in proportion to the true line's slope, 2."""
    true = rng.normal(100, 15, size)
    return true + rng.normal(0, 6, size), 30 + 2 * true + rng.normal(0, 12, size)


def test_least_squares_isodar_agrees_with_statsmodels():
    x, y = censuses(np.random.default_rng(0))
    ols = sm.OLS(y, sm.add_constant(x)).fit()
    table = fit_isodar(x, y, method="least_squares").to_frame()
    assert table.to_numpy()[::-1] == pytest.approx(np.c_[ols.params, ols.conf_int()])


@given(st.integers(0, 10**6), st.sampled_from([1, -1]))
def test_geometric_mean_is_the_mean_of_both_regressions_and_symmetric(seed, sign):
    x, y = censuses(np.random.default_rng(seed))
    y = 500 + sign * y
    fit, flipped = fit_isodar(x, y), fit_isodar(y, x)
    product = stats.linregress(x, y).slope / stats.linregress(y, x).slope
    assert fit.slope == pytest.approx(sign * np.sqrt(product))
    assert flipped.slope_interval == pytest.approx(1 / fit.slope_interval[::-1])


def test_geometric_mean_intervals_cover_the_truth():
    rng = np.random.default_rng(1)
    tables = [fit_isodar(*censuses(rng)).to_frame() for _ in range(400)]
    covered = [(t.low <= [2, 30]) & (t.high >= [2, 30]) for t in tables]
    assert np.mean(covered, axis=0) == pytest.approx(0.95, abs=3 * 0.011)


@pytest.mark.parametrize(
    ("x", "y", "message"),
    [
        ([1, 2], [1, 2], "at least 3"),
        ([1, 2, 3], [1, 2], "x has 3, y has 2"),
        ([2, 2, 2], [1, 2, 3], "x never varies"),
        ([1, 2, 3], [1, -2, 3], "y has -2 in row 1"),
        ([1, "n/a", 3], [1, 2, 3], "x has 'n/a' in row 1"),
        ([1, 2, 3], [1, 0, 1], "uncorrelated"),
        ([1, 2, 1e300], [1, 2, 3], "size must be between"),
    ],
)
def test_isodar_names_the_cause(x, y, message):
    with pytest.raises(ValueError, match=message):
        fit_isodar(x, y)
