"""How many deaths, moves and births each season holds. None of it is random."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from ifdlab.perception._model import PerceptionModel

MOST_SEASONS = 10_000
_USUAL_SEASONS = 5
_FULL = 0.99


class Season(NamedTuple):
    """Deaths, then moves (or the founders' arrival), then births among the adults."""

    deaths: int
    moves: int
    adults: int
    births: int


def calendar(model: PerceptionModel) -> list[Season]:
    """List the seasons, in Python integers, which cannot overflow."""
    capacity, wanted = model.capacity, season_count(model)
    seasons: list[Season] = []
    size = model.founders
    while len(seasons) < (wanted or MOST_SEASONS):
        deaths = _nearest(model.mortality, size) if seasons else 0
        if (adults := size - deaths) == 0:
            raise ValueError(
                f"With mortality={model.mortality:g} the population dies out before "
                f"season {len(seasons) + 1}."
            )
        moves = _nearest(model.moves, adults) if seasons else adults
        rate = model.growth_rate * (max(1 - adults / capacity, 0) if capacity else 1)
        seasons.append(Season(deaths, moves, adults, _nearest(rate, adults)))
        size = adults + seasons[-1].births
        if size > 10**200:
            raise ValueError(
                f"Too large: the population would pass 1e200 in season {len(seasons)}. "
                "Use fewer seasons, a lower growth_rate or large_population()."
            )
        if capacity and not wanted:
            if size >= _FULL * capacity:
                return seasons
            if size == adults:
                break
    if not wanted:
        raise ValueError(
            f"The population stops at {size:,}, or creeps on for over {MOST_SEASONS:,} "
            f"seasons, short of capacity={capacity:g}. Give the number of seasons, or "
            "raise growth_rate."
        )
    return seasons


def season_count(model: PerceptionModel) -> int | None:
    """Return the number of seasons, or None to run until the capacity is reached."""
    return model.seasons or (None if model.capacity else _USUAL_SEASONS)


def _nearest(rate: float, animals: int) -> int:
    # A product that should be exactly a half may fall a rounding error short of it.
    return math.floor(rate * animals + (0.5 + 1e-9))
