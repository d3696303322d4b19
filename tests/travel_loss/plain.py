"""Table 1, and eq. 9 written plainly with nothing from the solver."""

import numpy as np
from scipy.integrate import solve_ivp

from ifdlab.travel_loss import FoodChain, TravelLossModel

CHAIN = FoodChain(
    growth_rate=3,
    capacity=100,
    feeding_rate=[0.005, 0.006],
    conversion=0.5,
    mortality=0.1,
    predation_rate=[5e-5, 5.5e-5],
    predator_conversion=0.5,
    predator_mortality=[0.003, 0.0075],
)


def returning(rate):
    return np.array([[0, 0.01], [rate, 0]])


PAPER = TravelLossModel(chain=CHAIN, movement=returning(0.002), loss=0.15)


def plain_change(model, mutant):
    c = model.chain
    f, gain, death = (0, 0, 0)
    if c.tritrophic:
        f, gain, death = c.predation_rate, c.predator_conversion, c.predator_mortality
    own, other = (
        ((1 - model.loss) * m).T - np.diag(m.sum(axis=1))
        for m in (model.movement, mutant)
    )

    def change(_, state):
        residents, invaders, resources, predators = state.reshape(4, -1)
        fitness = (
            c.conversion * c.feeding_rate * resources - c.mortality - f * predators
        )
        both = residents + invaders
        return np.concatenate(
            [
                fitness * residents + own @ residents,
                fitness * invaders + other @ invaders,
                resources
                * (
                    c.growth_rate * (1 - resources / c.capacity) - c.feeding_rate * both
                ),
                predators * (gain * f * both - death),
            ]
        )

    return change


def plain_contest(model, mutant, times, rtol):
    rest = model.equilibrium()
    start = [rest.consumers, rest.consumers / 100, rest.resources, rest.predators]
    return plain_path(model, mutant, start, times, rtol)


def plain_path(model, mutant, start, times, rtol, atol=1e-12):
    start = np.ravel(start)
    options = {"method": "LSODA", "rtol": rtol, "atol": atol, "t_eval": times}
    path = solve_ivp(plain_change(model, mutant), (0, times[-1]), start, **options).y
    return path.reshape(4, -1, len(times)).transpose(0, 2, 1)


def network(seed, patches, tritrophic=True, links=0.001):
    rng = np.random.default_rng(seed)
    movement = rng.uniform(0, links / patches, (patches, patches))
    movement[0] = rng.uniform(0.005, 0.01, patches) / patches
    movement[:, 0] = rng.uniform(0.005, 0.01, patches) / patches
    np.fill_diagonal(movement, 0)
    predator = {
        "predation_rate": 5e-5,
        "predator_conversion": 0.5,
        "predator_mortality": rng.uniform(0.003, 0.006, patches),
    }
    chain = FoodChain(
        growth_rate=3,
        capacity=rng.uniform(90, 110, patches),
        feeding_rate=0.005,
        conversion=0.5,
        mortality=0.1,
        **(predator if tritrophic else {}),
    )
    loss = rng.uniform(0.02, 0.4, (patches, patches))
    return TravelLossModel(chain=chain, movement=movement, loss=loss)


def ordinary(seed):
    """A model and a mutant within threefold of Table 1, some rates and losses 0."""
    rng = np.random.default_rng(seed)
    patches = rng.choice([2, 2, 3, 4])

    def near(value, shape=patches):
        return np.mean(value) * 3 ** rng.uniform(-1, 1, shape)

    def rates():
        used = (rng.random((patches, patches)) < 0.75) & ~np.eye(patches, dtype=bool)
        return near(rng.choice([0.003, 0.01, 0.03]), used.shape) * used

    values = {name: near(value) for name, value in vars(CHAIN).items()}
    if rng.random() < 0.4:
        values = {name: v for name, v in values.items() if "predat" not in name}
    loss = [0, 0.15, rng.uniform(0, 0.6, (patches, patches))][rng.integers(3)]
    movement, mutant = rates(), rates()
    if rng.random() < 0.5:
        mutant[:, 1:] = movement[:, 1:]
    model = TravelLossModel(chain=FoodChain(**values), movement=movement, loss=loss)
    return model, mutant


def plain_end(model, mutant, start, until=1e9):
    """Integrate eq. 9 as written, but for a trickle that lets lost species return."""
    change, start = plain_change(model, mutant), np.array(start, dtype=float)
    trickle = 1e-16 * (start.ravel() > 0)
    for method, end in [("LSODA", 1e5), ("Radau", until)]:
        run = solve_ivp(
            lambda time, state: change(time, np.abs(state)) * np.sign(state) + trickle,
            (0, end),
            start.ravel(),
            method=method,
            rtol=1e-6,
            atol=1e-16,
        )
        assert run.success
        start = np.abs(run.y[:, -1])
    return start.reshape(4, -1)
