"""Run the ``ifdlab`` command as ``python -m ifdlab``."""

from ifdlab.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
