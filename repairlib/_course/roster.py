"""The class list: who the students are, and the folder name each of them gets."""

import hashlib
import re
import sys
import unicodedata
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from repairlib._course.folder import Course
from repairlib._io.errors import InputError, quoted
from repairlib._io.tables import read_table

# Each field with the headings that may hold it, the most telling first.
_HEADINGS = {
    "id": ("id", "student_id", "student_number", "id_number", "username"),
    "name": ("name", "full_name", "student_name", "student"),
    "first_name": ("first_name", "firstname", "given_name", "forename"),
    "last_name": ("last_name", "lastname", "surname", "family_name"),
    "email": ("email", "e_mail", "email_address"),
}
_PLAIN = re.compile(r"\w[\w.@-]*(?<!\.)")
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)
_ROUNDED_BY_A_SPREADSHEET = re.compile(r"\d[.,]\d+E\+\d+", re.IGNORECASE)


@dataclass(frozen=True)
class Student:
    id: str
    folder: str
    """The name of the student's folders, and their id in nbgrader's database."""
    name: str = ""
    email: str = ""


def identity(student_id: str) -> str:
    """Ids that differ only in letter case, or in how an accent is encoded, are one id."""
    return unicodedata.normalize("NFC", student_id.casefold())


def folder_name(student_id: str) -> str:
    """The id itself if it is a harmless file name on every system, else a stand-in for it."""
    if (
        _PLAIN.fullmatch(student_id)
        and not _RESERVED_ON_WINDOWS.fullmatch(student_id)
        and len(student_id.encode()) <= 100
    ):
        return student_id
    readable = re.sub(r"\W+", "_", student_id).strip("_")[:20] or "student"
    return f"{readable}-{hashlib.sha256(identity(student_id).encode()).hexdigest()[:8]}"


def read_roster(path: Path, encoding: str | None = None) -> list[Student]:
    known = [heading for headings in _HEADINGS.values() for heading in headings]
    table = read_table(path, known, encoding=encoding)
    column = {
        field: next((heading for heading in headings if heading in table.columns), "")
        for field, headings in _HEADINGS.items()
    }
    if not column["id"]:
        found = ", ".join(map(quoted, table.columns.values()))
        raise InputError(f"{path} needs a column headed 'id'; its columns are {found}")
    students, rows = [], dict[str, int]()
    for row in table.rows:
        cells = {
            field: " ".join(unicodedata.normalize("NFC", row.cells.get(heading, "")).split())
            for field, heading in column.items()
        }
        student_id, where = cells["id"], f"{path}, row {row.number}"
        if not student_id:
            raise InputError(f"{where}: the id is empty")
        if not student_id.isprintable():
            raise InputError(f"{where}: the id {quoted(student_id)} holds an invisible character")
        if _ROUNDED_BY_A_SPREADSHEET.fullmatch(student_id):
            raise InputError(
                f"{where}: a spreadsheet has rounded the id to {student_id}; "
                "format the column as text and fill it in again"
            )
        student = Student(
            id=student_id,
            folder=folder_name(student_id),
            name=cells["name"] or f"{cells['first_name']} {cells['last_name']}".strip(),
            email=cells["email"],
        )
        first = rows.setdefault(identity(student.folder), row.number)
        if first != row.number:
            raise InputError(f"{where}: the id {quoted(student_id)} is already in row {first}")
        students.append(student)
    if not students:
        raise InputError(f"{path} lists no students")
    for note in table.notes:
        print(note, file=sys.stderr)
    return students


def enrolled(course: Course) -> list[Student]:
    """Everyone who was ever on a roster of this course."""
    return [Student(**fields) for fields in course.recall("students").values()]


def enrol(course: Course, roster: list[Student]) -> list[Student]:
    """Add a roster to the course, and return it with the folders that students already have."""
    everyone = {identity(student.id): student for student in enrolled(course)}
    listed = {identity(student.id) for student in roster}
    absent = {key.lstrip("0"): known.id for key, known in everyone.items() if key not in listed}
    for student in roster:
        key = identity(student.id)
        if known := everyone.get(key):
            name, email = student.name or known.name, student.email or known.email
            everyone[key] = replace(known, name=name, email=email)
        elif earlier := absent.get(key.lstrip("0")):
            raise InputError(
                f"the roster has the id {quoted(student.id)} where the course has "
                f"{quoted(earlier)}. Has a spreadsheet changed its leading zeros?"
            )
        else:
            everyone[key] = student
    course.remember("students", {known.folder: asdict(known) for known in everyone.values()})
    return [everyone[identity(student.id)] for student in roster]
