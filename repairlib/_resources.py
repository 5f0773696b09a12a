"""Find the folders that ship with the package."""

from pathlib import Path
from typing import Literal


def shipped(folder: Literal["notebooks", "assignments"]) -> Path:
    """The folder inside an installed package, or beside the package in a checkout."""
    package = Path(__file__).resolve().parent
    installed = package / f"_{folder}"
    return installed if installed.is_dir() else package.parent / folder
