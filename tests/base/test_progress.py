import os
import subprocess
import sys

import pytest

SCRIPT = """
import sys
from ifdlab._base import progress

progress._QUIET_SECONDS = 0
if sys.argv[1] == "terminal":
    sys.stderr.isatty = lambda: True
with progress.progress_bar(1, "outer"), progress.progress_bar(1, "inner") as bar:
    bar.update()
"""


@pytest.mark.parametrize("where", ["terminal", "pipe"])
def test_only_the_outer_bar_shows_and_only_to_a_person(where):
    environment = {k: v for k, v in os.environ.items() if k != "TQDM_DISABLE"}
    command = [sys.executable, "-c", SCRIPT, where]
    shown = subprocess.run(command, env=environment, capture_output=True, check=True)
    assert (b"outer" in shown.stderr) == (where == "terminal")
    assert b"inner" not in shown.stderr and not shown.stdout
