import numpy as np
import pytest

from ifdlab.fit import fit_isodar, fit_matching
from ifdlab.plots.fit import isodar, matching


@pytest.mark.parametrize("patches", [2, 3])
def test_matching_draws_a_known_law(patches):
    food = np.random.default_rng(0).integers(1, 9, (6, patches))
    counts, fitted, _ = matching(fit_matching(100 * food, food)).lines
    for line in (counts, fitted):
        assert line.get_ydata() == pytest.approx(line.get_xdata())


def test_matching_skips_a_patch_with_no_food():
    food = np.array([[1, 2, 0], [2, 1, 1], [1, 1, 3], [0, 4, 1]])
    counts, fitted, _ = matching(fit_matching(10 * food, food)).lines
    assert len(counts.get_xdata()) == 10
    assert fitted.get_ydata() == pytest.approx(counts.get_ydata())


def test_isodar_draws_its_line():
    line = isodar(fit_isodar([0, 1, 2], [3, 5, 7])).lines[1]
    assert line.get_ydata() == pytest.approx(3 + 2 * line.get_xdata())


def test_the_wrong_kind_of_fit_is_refused():
    with pytest.raises(TypeError, match="result of fit_matching"):
        matching(fit_isodar([0, 1, 2], [3, 5, 7]))
