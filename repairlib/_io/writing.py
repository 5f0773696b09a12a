"""Writing files so that a failure or an interruption leaves the old file as it was."""

import csv
import io
import os
import secrets
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from .errors import InputError
from .spreadsheet_text import protect


def check_writable(path: Path) -> None:
    """Refuse an output path that cannot work, before any time is spent on its content."""
    target = Path(os.path.realpath(path))
    if path.is_dir():
        raise InputError(f"cannot write {path}: it is a folder")
    if _is_stream(path):
        return
    if not target.parent.is_dir():
        raise InputError(f"cannot write {path}: there is no folder {path.parent}")
    if not os.access(target.parent, os.W_OK) or (path.exists() and not os.access(path, os.W_OK)):
        raise InputError(f"cannot write {path}: permission denied")


@contextmanager
def atomic_write(path: str | Path) -> Iterator[Path]:
    """Yield a temporary path to write to; it replaces ``path`` only if the block succeeds."""
    path = Path(path)
    check_writable(path)
    if _is_stream(path):
        yield path
        return
    target = Path(os.path.realpath(path))  # write through a link, not over it
    draft = target.with_name(f".{secrets.token_hex(6)}.tmp{target.suffix}")
    try:
        draft.touch(exist_ok=False)
        if target.exists():
            shutil.copymode(target, draft)
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {str(error.strerror or error).lower()}") from error
    finally:
        draft.unlink(missing_ok=True)


def _is_stream(path: Path) -> bool:
    """A device or a pipe, which must be written to and never replaced."""
    return path.exists() and not path.is_file()


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]], separator: str = ",") -> str:
    """CSV in which every `str` stays text in a spreadsheet. Pass numbers as numbers."""
    lines = []
    for row in [header, *rows]:
        cells = [protect(cell) if isinstance(cell, str) else cell for cell in row]
        # A spreadsheet set to split at semicolons must not find a formula after one.
        splittable = any(isinstance(cell, str) and {";", "\t", "\r"} & set(cell) for cell in cells)
        line = io.StringIO()
        csv.writer(
            line,
            delimiter=separator,
            lineterminator="\n",
            quoting=csv.QUOTE_NONNUMERIC if splittable else csv.QUOTE_MINIMAL,
        ).writerow(cells)
        lines.append(line.getvalue())
    return "".join(lines)


def write_csv(
    path: str | Path, header: Sequence[str], rows: Iterable[Sequence[object]], separator: str = ","
) -> None:
    """Write `csv_text` atomically, in UTF-8."""
    text = csv_text(header, rows, separator)
    with atomic_write(path) as draft:
        # Excel garbles accents without a byte-order mark; plain ASCII is better off without one.
        draft.write_bytes(text.encode("utf-8" if text.isascii() else "utf-8-sig"))
