"""``python -m repairlib`` is the ``repairlib`` command."""

from repairlib._cli import main

if __name__ == "__main__":
    raise SystemExit(main())
