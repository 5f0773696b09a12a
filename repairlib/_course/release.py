"""`repairlib course release`: a notebook for each student, with their own plant."""

import copy
import hashlib
from collections.abc import Collection
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from tqdm import tqdm

from repairlib._course.assignment import Assignment, insert_plant, notebook_bytes
from repairlib._course.folder import Course, write_file
from repairlib._course.roster import Student, enrol
from repairlib._course.settings import Office, opened
from repairlib._course.student_copy import student_copy


def release(course: Course, roster: list[Student], only: Collection[str] | None = None) -> None:
    assignments = [Assignment(course.root / "source" / name) for name in course.assignments(only)]
    with opened(course) as office:
        # Everything that can be refused comes before the first file is written.
        plants = {}
        for assignment in assignments:
            student_copy(assignment, office.config, record=False)
            shown = tqdm(roster, f"Drawing plants: {assignment.name}", leave=False, disable=None)
            plants[assignment] = [assignment.draw(course.secret, each.id) for each in shown]
        students = enrol(course, roster)
        with office.gradebook() as gradebook:
            for student in students:
                gradebook.update_or_create_student(
                    student.folder, last_name=student.name or None, email=student.email or None
                )
        for assignment in assignments:
            drawn = dict(zip(students, plants[assignment], strict=True))
            _hand_out(course, assignment, publish(office, assignment), drawn)
    for student in students:
        if student.folder != student.id:
            print(f"The id {student.id!r} cannot be a folder name; it has {student.folder}.")
    print(f"Give each student their own folder from {course.root / 'handout'}.")
    print("Put what comes back in submitted/STUDENT/ASSIGNMENT/, then: repairlib course grade DIR")


def publish(office: Office, assignment: Assignment) -> NotebookNode:
    """Bring nbgrader's database and `release/` up to date with a source."""
    with office.gradebook() as gradebook:
        gradebook.update_or_create_assignment(assignment.name)
    notebook = student_copy(assignment, office.config, record=True)
    target = office.course.notebook("release", assignment.name)
    write_file(target, notebook_bytes(notebook))
    for name, content in data_files(assignment).items():
        write_file(target.parent / name, content)
    return notebook


def data_files(assignment: Assignment) -> dict[Path, bytes]:
    """The files beside a source notebook, which students get too."""
    folder = assignment.path.parent
    return {
        name: (folder / name).read_bytes()
        for name in sorted(path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
        if name.suffix != ".ipynb"
        and not any(part.startswith((".", "__pycache__")) for part in name.parts)
    }


def _hand_out(
    course: Course,
    assignment: Assignment,
    notebook: NotebookNode,
    plants: dict[Student, dict[str, Any]],
) -> None:
    name, extras = assignment.name, data_files(assignment)
    issued = course.recall(f"{name}/issued")
    kept, redrawn = [], []
    try:
        for student, plant in plants.items():
            path = course.notebook("handout", name, student.folder)
            earlier = issued.get(student.folder)
            if earlier and _has_begun(course, name, student, earlier["sha256"]):
                plant = earlier["plant"]
                if path.exists():
                    kept.append(student.id)
                    continue
            personal = copy.deepcopy(notebook)
            insert_plant(personal, plant)
            content = notebook_bytes(personal)
            write_file(path, content)
            for extra, data in extras.items():
                write_file(path.parent / extra, data)
            issued[student.folder] = {"plant": plant, "sha256": _digest(content)}
            if earlier and repr(earlier["plant"]) != repr(plant):
                redrawn.append(student.id)
    finally:
        course.remember(f"{name}/issued", issued)
    print(f"{name}: {len(plants) - len(kept)} of {len(plants)} notebooks written")
    if kept:
        print(f"  Left alone, as work has been done or handed in: {', '.join(kept)}")
    if redrawn:
        print(f"  The source has changed these plants; hand them out again: {', '.join(redrawn)}")
    different = len({repr(issued[student.folder]["plant"]) for student in plants})
    if assignment.choices and different < len(plants):
        print(f"  Only {different} different plants for {len(plants)} students; widen CHOICES.")


def _has_begun(course: Course, name: str, student: Student, sha256: str) -> bool:
    """Whether the student has handed something in, or has worked in the handout itself."""
    handout = course.notebook("handout", name, student.folder)
    return (
        any(course.notebook("submitted", name, student.folder).parent.glob("[!.]*"))
        or course.notebook("autograded", name, student.folder).exists()
        or (handout.is_file() and _digest(handout.read_bytes()) != sha256)
    )


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
