"""Finding what a student handed in, and moving their work into a notebook that can be trusted."""

import base64
import json
import os
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from nbgrader.utils import is_locked, is_solution

from repairlib._course.assignment import cell_name
from repairlib._io.errors import quoted

_LARGEST = 50_000_000  # bytes


class UngradableError(Exception):
    """A submission that cannot be run, with its status for the gradebook."""

    def __init__(self, status: str, reason: str) -> None:
        super().__init__(reason)
        self.status = status


def find_submission(expected: Path) -> Path:
    """The notebook at its proper path, or else the only other one in the same folder."""
    found = [expected] if os.path.lexists(expected) else notebooks_in(expected.parent)
    if not found:
        others = sorted(path.name for path in expected.parent.glob("[!.]*"))
        if others:
            raise UngradableError("unreadable", f"{quoted(others[0])} is not a notebook (.ipynb).")
        raise UngradableError("missing", "Nothing was handed in.")
    if len(found) > 1:
        names = ", ".join(quoted(path.name) for path in found[:5])
        raise UngradableError(
            "ambiguous", f"There are several notebooks ({names}) and none is {expected.name}."
        )
    (path,) = found
    student_folder = expected.parent.parent.resolve()
    if not Path(os.path.realpath(path)).is_relative_to(student_folder) or not path.is_file():
        raise UngradableError("unreadable", f"{quoted(path.name)} is a link or a folder.")
    if path.stat().st_size > _LARGEST:
        raise UngradableError("unreadable", f"{quoted(path.name)} is larger than 50 MB.")
    return path


def notebooks_in(folder: Path) -> list[Path]:
    """Notebooks at any depth, less Jupyter's checkpoints and other hidden files."""
    return sorted(
        path
        for path in folder.rglob("*")
        if path.suffix.lower() == ".ipynb"
        and not any(part.startswith(".") for part in path.relative_to(folder).parts)
    )


def read_submission(content: bytes) -> NotebookNode:
    """Read just what grading needs, so that damage elsewhere in the file costs nothing."""
    try:
        stored = json.loads(content)
        cells = [
            {
                "cell_type": str(cell["cell_type"]),
                **_content(cell, number),
                "id": str(cell.get("id", "")),
                "metadata": {"nbgrader": {"grade_id": _text(cell, "nbgrader", "grade_id")}},
            }
            for number, cell in enumerate(stored["cells"])
        ]
        label = {"assignment": _text(stored, "repairlib", "assignment")}
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
        raise UngradableError("unreadable", "The file is damaged, or is not a notebook.") from None
    return nbformat.from_dict({"cells": cells, "metadata": {"repairlib": label}})


def _content(cell: dict[str, Any], number: int) -> dict[str, Any]:
    """A cell's text and pasted photographs, renamed so that no two cells' names clash."""
    source = "".join(cell["source"]).encode(errors="replace").decode()
    pictures = {}
    for index, (name, forms) in enumerate((cell.get("attachments") or {}).items()):
        label = f"attachment:picture-{number}-{index}"
        source = source.replace(f"(attachment:{name})", f"({label})")
        for form in sorted(forms.keys() & {"image/png", "image/jpeg"}):
            data = base64.b64encode(base64.b64decode("".join(forms[form]))).decode()
            pictures[label.removeprefix("attachment:")] = {form: data}
    return {"source": source, "attachments": pictures}


def _text(node: dict[str, Any], section: str, name: str) -> str:
    try:
        return str(node["metadata"][section][name])
    except (KeyError, TypeError):
        return ""


def rebuild(fresh: NotebookNode, handed_in: NotebookNode) -> NotebookNode:
    """Fill a fresh copy with the student's answers and the cells they added.

    Checks, points, order and metadata all come from the fresh copy, so editing, moving or deleting
    them changes nothing. What was found amiss is listed in the result's metadata.
    """
    label = _text(handed_in, "repairlib", "assignment")
    if label and label != fresh.metadata.repairlib.assignment:
        raise UngradableError("wrong notebook", f"The notebook is the assignment {quoted(label)}.")
    copies, added = _sort_cells(fresh, handed_in)
    if not any(copies[index] for index, cell in enumerate(fresh.cells) if is_solution(cell)):
        raise UngradableError("wrong notebook", "It has none of this assignment's answer cells.")
    cells, changed, answered = added[-1], [], False
    for index, cell in enumerate(fresh.cells):
        edits = [source for source in copies[index] if source.strip() != cell.source.strip()]
        if is_locked(cell):
            if cell.cell_type == "code" and (edits or not copies[index]):
                changed.append(cell_name(cell))
        else:
            if is_solution(cell) and cell.cell_type == "markdown" and not edits:
                # The answer may have been written in a new cell below the one provided.
                edits = [extra.source for extra in added[index] if extra.cell_type == "markdown"]
                added[index] = [extra for extra in added[index] if extra.cell_type != "markdown"]
            if edits and cell.cell_type == "code":
                cells += map(nbformat.v4.new_code_cell, edits[:-1])
                cell.source = edits[-1]
            elif edits:
                cell.source = "\n\n".join(edits)
            answered |= bool(edits or added[index]) and is_solution(cell)
        cells += [cell, *added[index]]
    pictures = {
        name: data for cell in handed_in.cells for name, data in cell.get("attachments", {}).items()
    }
    for cell in cells:
        used = {name: data for name, data in pictures.items() if f":{name})" in cell.source}
        if used and cell.cell_type == "markdown":
            cell.attachments = used
    fresh.cells = cells
    fresh.metadata.repairlib.update(restored=changed, answered=answered)
    return fresh


def _sort_cells(
    fresh: NotebookNode, handed_in: NotebookNode
) -> tuple[list[list[str]], list[list[NotebookNode]]]:
    """For each fresh cell, the student's copies of it and the cells they added after it.

    The second list has one more entry, the last, for cells added at the very top.
    """
    position = {cell.get("id"): index for index, cell in enumerate(fresh.cells)}
    position |= {cell_name(cell): index for index, cell in enumerate(fresh.cells)}
    position = {name: index for name, index in position.items() if name}
    copies: list[list[str]] = [[] for _ in fresh.cells]
    added: list[list[NotebookNode]] = [[] for _ in range(len(fresh.cells) + 1)]
    latest = -1
    for cell in handed_in.cells:
        index = position.get(cell_name(cell), position.get(cell.get("id")))
        if index is not None:
            copies[index].append(cell.source)
            latest = index
        elif cell.source.strip():
            new = nbformat.v4.new_code_cell
            if cell.cell_type != "code":
                new = nbformat.v4.new_markdown_cell
            added[latest].append(new(cell.source))
    return copies, added
