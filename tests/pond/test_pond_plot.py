import numpy as np
import pytest

from ifdlab.plots.pond import crossings
from ifdlab.pond import PondModel, mystery


def test_each_marker_is_a_well_watched_row_in_its_own_direction():
    pond = PondModel(resources=[4, 8], abilities=[1] * 6, current=[[0, 0], [0.5, 0]])
    run = pond.simulate(300, rng=0)
    table = run.crossings()
    drawn = {line.get_label(): line for line in crossings(run, watched=50).lines}
    for name, patch in {"leftwards": 0, "rightwards": 1}.items():
        rows = table[(table["to"] == patch) & (table["watched"] >= 50)]
        assert 0 < len(rows) < (table["to"] == patch).sum()
        assert np.array_equal(drawn[name].get_xydata(), rows[["gain", "rate"]])


def test_a_trial_too_short_to_show_anything_is_drawn_empty():
    ax = crossings(mystery("Ada").observe(flock=1, minutes=1, follow=True))
    assert [len(line.get_xdata()) for line in ax.lines[1:]] == [0, 0]


def test_what_cannot_be_drawn_is_refused():
    with pytest.raises(TypeError, match="follow=True"):
        crossings(mystery("Ada").observe())
    with pytest.raises(ValueError, match="two patches"):
        crossings(PondModel(resources=[1, 2, 3], abilities=[1]).simulate(1))
