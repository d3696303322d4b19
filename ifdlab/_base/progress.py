"""The progress bar that long jobs share."""

import sys
from typing import Any

_QUIET_SECONDS = 2


def progress_bar(total: float | None, description: str) -> Any:
    """Return a bar, for a ``with`` block, that appears only if the job is slow.

    Call ``update(amount)`` on it. Setting ``TQDM_DISABLE=1`` hides every bar.
    """
    from tqdm import tqdm

    return tqdm(
        total=total,
        desc=description,
        delay=_QUIET_SECONDS,
        leave=False,
        # A notebook would keep an empty red box where a bar on stderr had been.
        file=sys.stdout if "ipykernel" in sys.modules else sys.stderr,
        bar_format="{l_bar}{bar}| {elapsed}<{remaining}" if total else None,
    )
