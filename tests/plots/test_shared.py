import matplotlib as mpl
import matplotlib.pyplot as plt
import pytest

from ifdlab import plots
from ifdlab.payoffs import InputMatching


def test_payoff_curves_mark_the_ifd_and_colour_the_rich_patch():
    settings, ax = dict(mpl.rcParams), plt.subplots()[1]
    assert plots.payoff_curves(InputMatching(resources=[6, 12]), 9, ax=ax) is ax
    dots = [line for line in ax.lines if line.get_marker() == "o"]
    assert [dot.get_xydata().tolist() for dot in dots] == [[[3, 2]], [[6, 2]]]
    assert [dot.get_color() for dot in dots] == [plots.POOR, plots.RICH]
    assert dict(mpl.rcParams) == settings


def test_an_array_of_axes_is_refused():
    with pytest.raises(TypeError, match="one matplotlib Axes"):
        plots.ifd_line(0.5, ax=plt.subplots(2)[1])
