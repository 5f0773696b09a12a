"""``repairlib run``: a paper's notebook, rerun on the user's plant."""

from argparse import Namespace
from contextlib import ExitStack
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from .. import papers
from .._io.errors import InputError
from .._io.writing import atomic_write, check_writable
from .console import CommandError
from .fields import Fields, model_named, notebook_of
from .inputs import build_model, note_adapted, read_inputs


def main(options: Namespace) -> int:
    name = model_named(options.model)
    if name not in papers.AUTHORS:
        raise InputError(
            f"{name} comes from no paper, so it has no notebook to run\n"
            f"Use `repairlib solve {name}` or `repairlib sweep {name}`, "
            f"or run one of {', '.join(papers.AUTHORS)}."
        )
    pairs = options.pairs + [("replication", "true")] * options.replication
    given, settings = read_inputs(Fields(name), options.file, pairs)
    model = build_model(name, given)
    parameters = model.parameters
    values = {k: list(v) if isinstance(v, tuple) else v for k, v in parameters.items()} | settings
    values["replication"] = papers.shows_replication(name, values)
    outputs = _outputs(options.output, options.html, notebook_of(name))
    _require_extra(options.html)
    note_adapted(name, model, given)

    contents = _report(notebook_of(name), values, options.html, options.progress)
    with ExitStack() as drafts:  # neither file is replaced until both are complete
        for path, content in zip(outputs, contents, strict=True):
            drafts.enter_context(atomic_write(path)).write_bytes(content.encode("utf-8"))
    print(f"Wrote {' and '.join(map(str, outputs))}")
    return 0


def _outputs(notebook: Path, html: bool, source: Path) -> list[Path]:
    if notebook.suffix.lower() != ".ipynb":
        raise InputError(
            f"-o names the notebook and must end in .ipynb; got {notebook}\n"
            "With --html, a web page of the same name is written beside it."
        )
    if notebook.exists() and notebook.resolve().parent == source.resolve().parent:
        raise InputError(f"cannot write {notebook}: it is one of the book's own notebooks")
    outputs = [notebook, notebook.with_suffix(".html")] if html else [notebook]
    for path in outputs:
        check_writable(path)
    return outputs


def _require_extra(html: bool) -> None:
    needed = ["papermill", "ipykernel", *(["nbconvert", "sphinx-mathjax-offline"] if html else [])]
    if missing := [package for package in needed if find_spec(package) is None]:
        raise CommandError(
            f"`repairlib run` needs the `run` extra; missing: {', '.join(missing)}\n"
            'Install it from the same source as before: pip install "repairlib[run] @ git+URL", '
            'or pip install ".[run]" in a checkout.'
        )


def _report(source: Path, values: dict[str, Any], html: bool, progress: bool) -> list[str]:
    """The text of the executed notebook and, if asked for, of its web page."""
    import nbformat

    from .kernel import execute

    notebook = nbformat.read(source, as_version=4)
    if not values["replication"]:
        notebook.cells = [c for c in notebook.cells if "replication" not in _tags(c)]
    notebook = execute(notebook, values, progress)
    notebook.metadata.papermill.input_path = source.name
    for cell in notebook.cells:
        if "hide-input" in _tags(cell):  # JupyterLab has its own way to say so
            cell.metadata.setdefault("jupyter", {})["source_hidden"] = True
    contents = [nbformat.writes(notebook) + "\n"]
    if html:
        from .html_report import render

        contents.append(render(notebook))
    return contents


def _tags(cell: Any) -> list[str]:
    return cell.metadata.get("tags", [])
