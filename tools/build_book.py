"""Build the site: copy the sources, run every page's code, and render with warnings as errors."""

import argparse
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import yaml

from .execute import ROOT, default_jobs, execute_all, has_code


def stage(source: Path, only: list[Path]) -> None:
    """Fill ``source`` with the book's files, each page with code replaced by its executed copy."""
    shutil.rmtree(source, ignore_errors=True)
    for folder in ("book", "notebooks"):
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns(".*"))
    for name in ("_config.yml", "_toc.yml"):
        shutil.copy(ROOT / name, source)
    if only:
        first, *others = [page.with_suffix("").as_posix() for page in only]
        chapters = [{"file": page} for page in [*others, "book/reference/bibliography"]]
        contents = {"format": "jb-book", "root": first, "chapters": chapters}
        (source / "_toc.yml").write_text(yaml.safe_dump(contents))

    pages = [source / page for page in only] or [
        *sorted(source.glob("notebooks/*.ipynb")),
        *sorted(source.glob("book/**/*.md")),
    ]
    with_code = [page for page in pages if page.suffix == ".ipynb" or has_code(page)]
    execute_all([(page, page.with_suffix(".ipynb")) for page in with_code], default_jobs())
    for page in with_code:
        _pass_on_alt_text(page.with_suffix(".ipynb"))
        if page.suffix == ".md":
            page.unlink()


def _pass_on_alt_text(page: Path) -> None:
    """MyST-NB reads alt text from the cell, not from the image, so a cell shows one figure."""
    notebook = nbformat.read(page, as_version=4)
    for cell in notebook.cells:
        images = [out for out in cell.get("outputs", []) if "image/png" in out.get("data", {})]
        alts = [image.metadata.get("image/png", {}).get("alt") for image in images]
        if len(alts) > 1 or not all(alts):
            sys.exit(f"{page.name}: show one figure per cell, with report.figure:\n{cell.source}")
        if alts:
            cell.metadata.setdefault("mystnb", {})["image"] = {"alt": alts[0]}
    nbformat.write(notebook, page)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("pages", nargs="*", type=Path, help="preview only these pages")
    parser.add_argument("--into", type=Path, default=ROOT, help="where _build/html goes")
    options = parser.parse_args()
    build = options.into.resolve() / "_build"
    stage(build / "source", options.pages)
    for stale in ("html", ".doctrees", "jupyter_execute"):
        shutil.rmtree(build / stale, ignore_errors=True)
    # A preview lacks the other pages, so its links to them cannot be errors.
    strict = [] if options.pages else ["--warningiserror", "--keep-going"]
    command = [sys.executable, "-c", "from jupyter_book.cli.main import main; main()", "build"]
    command += [str(build / "source"), "--path-output", str(build.parent), "--quiet", *strict]
    sys.exit(subprocess.run(command, check=False).returncode)


if __name__ == "__main__":
    main()
