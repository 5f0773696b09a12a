"""`repairlib course grade`: run what was handed in, and record how each notebook fared."""

import hashlib
from collections import Counter
from collections.abc import Collection
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbgrader.api import MissingEntry
from nbgrader.coursedir import CourseDirectory
from sqlalchemy.exc import DatabaseError

from repairlib._course.assignment import Assignment, cell_name, notebook_bytes
from repairlib._course.execution import CRASHED, TIMED_OUT, error_of, is_check
from repairlib._course.feedback import write_feedback
from repairlib._course.folder import Course, write_file
from repairlib._course.marks import write_gradebook
from repairlib._course.release import data_files, publish
from repairlib._course.roster import Student, enrolled, identity
from repairlib._course.settings import Office, apply_steps, opened
from repairlib._course.steps import cell_timeout
from repairlib._course.submission import (
    UngradableError,
    find_submission,
    notebooks_in,
    read_submission,
)
from repairlib._io.errors import InputError, quoted

# What is stored about one submission: `status`, `notes` and, once it has run, `work` (a digest
# of the file), `source` (a digest of all else that decides its points) and `timeout`.
Outcome = dict[str, Any]


def grade(
    course: Course,
    only: Collection[str] | None = None,
    *,
    timeout: int | None = None,
    force: bool = False,
    show_solutions: bool = False,
) -> None:
    names, students = course.assignments(only), enrolled(course)
    issued = {name: course.recall(f"{name}/issued") for name in course.assignments()}
    for name in only or ():
        if not issued[name]:
            raise InputError(f"{name} has not been released; run `repairlib course release`")
    if not any(issued.values()):
        raise InputError("nothing has been released; run `repairlib course release` first")
    inboxes = _inboxes(course, students, issued)
    with opened(course) as office:
        if timeout:
            office.config.Execute.timeout = timeout
        for name in names:
            expected = {
                each: inboxes[each, name] for each in students if each.folder in issued[name]
            }
            begun = any(any(path.parent.glob("[!.]*")) for path in expected.values())
            if only or begun or course.recall(f"{name}/outcomes"):
                assignment = Assignment(course.root / "source" / name)
                _grade_assignment(office, assignment, expected, force, show_solutions)
        write_gradebook(office, students)


def _inboxes(
    course: Course, students: list[Student], issued: dict[str, dict[str, Any]]
) -> dict[tuple[Student, str], Path]:
    """Where each notebook should be, in whatever letter case. Names the ones that lie elsewhere."""

    def child(parent: Path, name: str) -> Path:
        alike = (path for path in parent.glob("*") if identity(path.name) == identity(name))
        return parent / name if (parent / name).exists() else next(alike, parent / name)

    submitted = course.root / "submitted"
    inboxes = {
        (student, name): child(child(submitted, student.folder), name) / f"{name}.ipynb"
        for student in students
        for name in issued
        if student.folder in issued[name]
    }
    folders = {path.parent for path in inboxes.values()}
    for path in notebooks_in(submitted):
        if folders.isdisjoint(path.parents):
            print(
                f"Not graded: {quoted(path.relative_to(course.root), 200)} is not in "
                "submitted/STUDENT/ASSIGNMENT/ for anything that was released."
            )
    return inboxes


def _grade_assignment(
    office: Office,
    assignment: Assignment,
    expected: dict[Student, Path],
    force: bool,
    show_solutions: bool,
) -> None:
    course, name = office.course, assignment.name
    publish(office, assignment)
    outcomes = course.recall(f"{name}/outcomes")
    print(name)
    for student, path in expected.items():
        earlier = outcomes.get(student.folder, {})
        try:
            outcome = _grade_one(office, assignment, student, path, earlier, force)
        except (InputError, DatabaseError):
            raise  # a fault of the course, which would hit every student
        except Exception as error:
            outcome = _refuse(office, name, student, error, earlier)
        outcomes[student.folder] = outcome
        course.remember(f"{name}/outcomes", outcomes)
        write_feedback(office, assignment, student, outcome, show_solutions)
        print(f"  {student.id}: {outcome['status']}", *outcome["notes"], sep=". ", flush=True)
    tally = Counter(outcomes[student.folder]["status"] for student in expected)
    print("  In all:", ", ".join(f"{count} {status}" for status, count in tally.most_common()))


def _grade_one(
    office: Office,
    assignment: Assignment,
    student: Student,
    expected: Path,
    earlier: Outcome,
    force: bool,
) -> Outcome:
    course, config, name = office.course, office.config, assignment.name
    path, target = find_submission(expected), course.notebook("autograded", name, student.folder)
    content, timeout = path.read_bytes(), cell_timeout(config)
    handed_in_at = CourseDirectory().get_existing_timestamp(str(expected.parent))
    with office.gradebook() as gradebook:
        due = gradebook.find_assignment(name).duedate
    circumstances = (
        [(cell.source, cell.metadata.get("nbgrader")) for cell in assignment.notebook.cells],
        data_files(assignment),
        (course.root / "nbgrader_config.py").read_bytes(),
        (path.name, handed_in_at, due),
    )
    digests = {
        "work": hashlib.sha256(content).hexdigest(),
        "source": hashlib.sha256(repr(circumstances).encode()).hexdigest(),
    }
    more_time = earlier.get("status") == "timed out" and timeout > earlier["timeout"]
    if digests.items() <= earlier.items() and target.exists() and not (force or more_time):
        return earlier

    steps = config.Autograde
    notebook = read_submission(content)
    notebook = apply_steps(steps.sanitize_preprocessors, notebook, config, name, student.folder)
    with office.gradebook() as gradebook:
        gradebook.update_or_create_student(student.folder)
        stamp = {"timestamp": handed_in_at} if handed_in_at else {}
        submission = gradebook.update_or_create_submission(name, student.folder, **stamp)
        marked = any(mark.manual_score is not None for mark in submission.notebooks[0].grades)
    notebook = apply_steps(steps.autograde_preprocessors, notebook, config, name, student.folder)
    write_file(target, notebook_bytes(notebook))

    findings = _findings(notebook)
    if path != expected:
        findings["renamed"] = f"Handed in as {quoted(path.name)}."
    notes = list(findings.values())
    if restored := notebook.metadata.repairlib.restored:
        notes.append(f"Cells that differed from the course's were restored: {', '.join(restored)}.")
    if marked and earlier.get("work") not in (None, digests["work"]):
        notes.append("This version came after the instructor's marks, which were kept.")
    return {"status": next(iter(findings), "graded"), "notes": notes, "timeout": timeout} | digests


def _findings(notebook: NotebookNode) -> dict[str, str]:
    """What went wrong in a run, by status, the gravest first."""
    if not notebook.metadata.repairlib.answered:
        return {"blank": "No question was answered."}
    found: dict[str, str] = {}
    for cell in notebook.cells:
        error = error_of(cell)
        if error is None or error.ename == "NotImplementedError":
            continue
        where = f"Cell {quoted(cell_name(cell))}" if cell_name(cell) else "An added cell"
        if error.ename == TIMED_OUT:
            found.setdefault("timed out", f"{where} ran too long and was stopped.")
        elif error.ename == CRASHED:
            found.setdefault("crashed", f"{where} ended Python itself.")
        elif not is_check(cell):
            found.setdefault("raised", f"{where} raised {quoted(error.ename)}.")
    return {
        status: found[status] for status in ("timed out", "crashed", "raised") if status in found
    }


def _refuse(
    office: Office, name: str, student: Student, error: Exception, earlier: Outcome
) -> Outcome:
    """Record a submission that could not be run. The instructor's marks stay as they are."""
    status, note = "failed", f"Grading failed: {type(error).__name__}: {quoted(error, 200)}."
    if isinstance(error, UngradableError):
        status, note = error.status, str(error)
    with office.gradebook() as gradebook:
        try:
            gradebook.find_submission(name, student.folder)
        except MissingEntry:
            return {"status": status, "notes": [note]}
    kept = "The points are those of an earlier version."
    return {"status": status, "notes": [note, kept], "work": earlier.get("work")}
