"""Record a release's names and pickles: python -m tests.promises.record COMMIT."""

import dataclasses
import json
import pickle
import sys
import zipfile
from pathlib import Path

import numpy as np

from ifdlab import payoffs
from tests.calls import MODELS, functions
from tests.promises.surface import shown, surface


def objects():
    for name, (make, arguments, methods) in MODELS.items():
        model = make(**arguments)
        yield name, model
        for method, inputs in methods.items():
            try:
                yield f"{name}.{method}", getattr(model, method)(**inputs)
            except ValueError:  # not every method applies to every variant
                continue
    for name, (function, arguments) in functions()[0].items():
        yield name, function(**arguments)
    yield "shared food", payoffs.InputMatching(resources=[2, 1])
    yield "squabbles", payoffs.Interference(resources=[2, 1], interference=2)
    yield "own payoff", payoffs.Custom(function=np.negative, patches=2)


def record(commit):
    path = Path(__file__).parent / "releases" / f"{commit}.zip"
    with zipfile.ZipFile(path, "x", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("surface.json", json.dumps(surface(), indent=1))
        for name, value in objects():
            if dataclasses.is_dataclass(value):
                archive.writestr(f"{name}.pickle", pickle.dumps(value))
                archive.writestr(f"{name}.json", json.dumps(shown(value)))


if __name__ == "__main__":
    record(sys.argv[1])
