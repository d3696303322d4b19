"""One look for every figure, with colours from the Okabe-Ito and Tol palettes."""

from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.colors import LinearSegmentedColormap, to_hex
from matplotlib.rcsetup import cycler

from ifdlab._base import checks

RICH = "#0072b2"
MIDDLE = "#009e73"
POOR = "#e69f00"
IFD = "#222222"
OTHERS = ("#882255", "#44aa99", "#332288", "#cc6677", "#999933", "#777777")

STYLE: dict[str, Any] = {
    "axes.prop_cycle": cycler(color=OTHERS),
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlelocation": "left",
    "axes.titlesize": 12,
    "figure.constrained_layout.use": True,
    "figure.dpi": 120,
    "figure.facecolor": "white",
    "figure.figsize": (5.4, 3.4),
    "font.size": 12,
    "image.cmap": "viridis",
    "legend.fontsize": 11,
    "legend.frameon": False,
    "lines.linewidth": 2,
    "xtick.labelsize": 11,
    "ytick.labelsize": 11,
}


def _spread(colours: Any, count: Any, low: float, high: float) -> list[str]:
    count = checks.whole_number("count", count, at_least=1, at_most=100_000)
    return [to_hex(colour) for colour in colours(np.linspace(low, high, count))]


def patch_colours(count: int) -> list[str]:
    """Return a colour for each of ``count`` patches, from the richest to the poorest.

    Examples
    --------
    >>> patch_colours(3) == [RICH, MIDDLE, POOR]
    True
    """
    blend = LinearSegmentedColormap.from_list("patches", [RICH, MIDDLE, POOR], N=257)
    return _spread(blend, count, 0, 1)


def ramp(count: int) -> list[str]:
    """Return ``count`` colours from light to dark, for a parameter's rising values.

    Examples
    --------
    >>> len(ramp(4))
    4
    """
    return _spread(mpl.colormaps["magma"], count, 0.75, 0.18)
