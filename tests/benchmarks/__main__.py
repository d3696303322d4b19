"""Run every benchmark, or the named ones: python -m tests.benchmarks [NAME ...]."""

import os
import sys
from importlib import import_module
from pathlib import Path

from tests.benchmarks import harness

if __name__ == "__main__":
    os.environ["TQDM_DISABLE"] = "1"
    files = sorted(Path(__file__).parent.glob("bench_*.py"))
    known = [path.stem.removeprefix("bench_") for path in files]
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"No benchmark named {', '.join(unknown)}; choose from {known}.")
    for name in sys.argv[1:] or known:
        print(name, flush=True)
        import_module(f"tests.benchmarks.bench_{name}").main()
    if harness.missed:
        sys.exit(f"Missed: {'; '.join(harness.missed)}")
