"""The stationary distribution of a chain on a grid, without a single subtraction.

Grassmann, Taksar and Heyman's (GTH) elimination removes states one by one and reroutes
the flow that passed through them. It only adds, multiplies and divides, so a
probability of 1e-250 comes out as accurately as one of 0.5.

The order is nested dissection: cut the grid in two with a line of states, remove each
half in the same way, then remove the line. Removing a box only connects the states
around its edge, so each step works on one small dense matrix, its *front*.
"""

from __future__ import annotations

import numpy as np

from ifdlab._base.jit import kernel, stoppable
from ifdlab._base.progress import progress_bar
from ifdlab._base.records import Floats, Integers

Box = tuple[int, int, int, int]  # rows from, to; columns from, to

_LARGEST_UNCUT_BOX = 16
_WORK_PER_CHUNK = 5e8
# The columns of a plan, after the box (0 to 3) and its cut (4 to 7).
_CUT_SIZE, _EDGE_SIZE, _EDGE_AT, _HALVES = 8, 9, 10, 11


def solve_grid(rates: Floats, likely: tuple[int, int]) -> Floats:
    """Return weights [row, column], relative to that of a likely state.

    ``rates[axis, 0]`` lowers that coordinate by one and ``rates[axis, 1]`` raises it.
    The likely state is removed last, so that no state's way out becomes too rare for
    floating point.
    """
    shape = rates.shape[2], rates.shape[3]
    plan = _dissect(shape, likely)
    cut, edge = plan[:, _CUT_SIZE], plan[:, _EDGE_SIZE]
    size = cut + edge
    states_at, inflow_at = (
        np.append(0, size.cumsum()),
        np.append(0, size * cut).cumsum(),
    )
    states, inflow = np.empty(states_at[-1], np.int64), np.empty(inflow_at[-1])
    edges = np.empty((plan[:, _EDGE_AT] + edge**2).max())
    slots = np.full(shape[0] * shape[1], -1)
    last = likely[0] * shape[1] + likely[1]
    store = (states, states_at, inflow, inflow_at)

    work = np.cumsum(cut * size.astype(float) ** 2)
    ends = [*np.flatnonzero(np.diff(work // _WORK_PER_CHUNK)) + 1, len(plan)]
    with progress_bar(len(ends), "eliminating") as bar:
        for first, end in zip([0, *ends], ends, strict=False):
            _remove_boxes(rates, plan, first, end, last, slots, edges, *store)
            bar.update()
    weights = np.zeros(len(slots))
    weights[last] = 1
    _restore(weights, cut, *store)
    return weights.reshape(shape)


def solve_dense(rates: Floats) -> Floats:
    """Return the stationary distribution of an irreducible chain, rates [from, to]."""
    front = rates.copy()
    exits = stoppable(_remove)(front, len(front) - 1)
    weights = np.zeros(len(front))
    weights[-1] = 1
    for k in reversed(range(len(exits))):
        weights[k] = weights[k + 1 :] @ front[k + 1 :, k] / exits[k]
        weights /= weights.sum()
    return weights


def _dissect(shape: tuple[int, int], likely: tuple[int, int]) -> Integers:
    """List the boxes, each after its two halves. The last cut holds `likely`."""
    plan: list[tuple[int, ...]] = []

    def add(box: Box, edge_at: int, through: tuple[int, int] | None = None) -> int:
        top, bottom, left, right = box
        height, width = bottom - top, right - left
        edge = width * ((top > 0) + (bottom < shape[0]))
        edge += height * ((left > 0) + (right < shape[1]))
        row, column = through or ((top + bottom) // 2, (left + right) // 2)
        halves: list[Box] = []
        if height * width <= _LARGEST_UNCUT_BOX:
            cut = box
        elif height >= width:
            cut = (row, row + 1, left, right)
            halves = [(top, row, left, right), (row + 1, bottom, left, right)]
        else:
            cut = (top, bottom, column, column + 1)
            halves = [(top, bottom, left, column), (top, bottom, column + 1, right)]
        free, numbers = edge_at + edge**2, [-1, -1]
        for i, half in enumerate(halves):
            if half[0] < half[1] and half[2] < half[3]:
                numbers[i] = add(half, free)
                free += plan[-1][_EDGE_SIZE] ** 2
        cut_size = (cut[1] - cut[0]) * (cut[3] - cut[2])
        plan.append((*box, *cut, cut_size, edge, edge_at, *numbers))
        return len(plan) - 1

    add((0, shape[0], 0, shape[1]), 0, likely)
    return np.array(plan, dtype=np.int64)


@kernel(fastmath={"contract"})
def _remove(front: Floats, count: int) -> Floats:
    """Remove the first states of a matrix of rates, and return their exit rates."""
    exits = np.zeros(count)
    for i in range(len(front)):
        for k in range(min(i, count)):
            rate, row, onward = front[i, k], front[i, k + 1 :], front[k, k + 1 :]
            if rate > 0:
                for j in range(len(row)):
                    row[j] += rate * onward[j]
        if i < count:
            for j in range(i + 1, len(front)):
                exits[i] += front[i, j]
            for j in range(i + 1, len(front)):
                front[i, j] /= exits[i]
    return exits


@kernel()
def _list_front(
    step: Integers, height: int, width: int, last: int, states: Integers
) -> None:
    """Write down a box's cut, then the states around its edge."""
    top, bottom, left, right = step[0], step[1], step[2], step[3]
    count = 0
    for r0, r1, c0, c1 in (
        (step[4], step[5], step[6], step[7]),
        (top - 1, top, left, right),
        (bottom, bottom + 1, left, right),
        (top, bottom, left - 1, left),
        (top, bottom, right, right + 1),
    ):
        for row in range(max(r0, 0), min(r1, height)):
            for column in range(max(c0, 0), min(c1, width)):
                states[count] = row * width + column
                count += 1
    for i in range(step[_CUT_SIZE]):
        if states[i] == last:
            states[i], states[-1] = states[-1], last


@kernel()
def _add_moves(
    front: Floats, rates: Floats, states: Integers, cut: int, slots: Integers
) -> None:
    """Enter the moves into and out of the cut that no earlier front has taken."""
    height, width = rates.shape[2], rates.shape[3]
    for i in range(cut):
        row, column = divmod(states[i], width)
        for axis in range(2):
            for up in range(2):
                r = row + (2 * up - 1) * (1 - axis)
                c = column + (2 * up - 1) * axis
                if 0 <= r < height and 0 <= c < width and slots[r * width + c] > i:
                    front[i, slots[r * width + c]] += rates[axis, up, row, column]
                    front[slots[r * width + c], i] += rates[axis, 1 - up, r, c]


@kernel()
def _remove_boxes(
    rates: Floats,
    plan: Integers,
    first: int,
    end: int,
    last: int,
    slots: Integers,
    edges: Floats,
    states: Integers,
    states_at: Integers,
    inflow: Floats,
    inflow_at: Integers,
) -> None:
    """Remove some cuts. Keep what flows into each, and the rates left on its edge."""
    for box in range(first, end):
        step, members = plan[box], states[states_at[box] : states_at[box + 1]]
        cut, size = step[_CUT_SIZE], len(members)
        _list_front(step, rates.shape[2], rates.shape[3], last, members)
        for i in range(size):
            slots[members[i]] = i
        front = np.zeros((size, size))
        _add_moves(front, rates, members, cut, slots)
        for half in step[_HALVES:]:
            if half >= 0:
                edge = states[
                    states_at[half] + plan[half, _CUT_SIZE] : states_at[half + 1]
                ]
                at = plan[half, _EDGE_AT]
                for source in edge:
                    for target in edge:
                        front[slots[source], slots[target]] += edges[at]
                        at += 1
        exits = _remove(front, min(cut, size - 1))
        for k in range(len(exits)):
            for i in range(k + 1, size):
                inflow[inflow_at[box] + k * size + i] = front[i, k] / exits[k]
        at = step[_EDGE_AT]
        for i in range(cut, size):
            for j in range(cut, size):
                edges[at] = front[i, j]
                at += 1
        for member in members:
            slots[member] = -1


@kernel()
def _restore(
    weights: Floats,
    cuts: Integers,
    states: Integers,
    states_at: Integers,
    inflow: Floats,
    inflow_at: Integers,
) -> None:
    """Put the states back in reverse order; each weighs what flows into it."""
    for box in range(len(cuts) - 1, -1, -1):
        members = states[states_at[box] : states_at[box + 1]]
        size = len(members)
        for k in range(min(cuts[box], size - 1) - 1, -1, -1):
            for i in range(k + 1, size):
                share = inflow[inflow_at[box] + k * size + i]
                weights[members[k]] += weights[members[i]] * share
