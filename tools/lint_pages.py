"""Run ruff on the code cells of the book's Markdown pages, which it cannot read directly."""

import subprocess
import sys
import tempfile
from pathlib import Path

import jupytext

from .execute import ROOT, has_code


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        for page in filter(has_code, ROOT.glob("book/**/*.md")):
            notebook = Path(folder, f"{page.parent.name}_{page.stem}.ipynb")
            jupytext.write(jupytext.read(page), notebook)
        config = ROOT / "notebooks" / ".ruff.toml"
        command = [sys.executable, "-m", "ruff", "check", "--no-cache", "--config", str(config)]
        return subprocess.run([*command, folder], check=False).returncode


if __name__ == "__main__":
    sys.exit(main())
