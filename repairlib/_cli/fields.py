"""What can be set for a model: its parameters, and the further settings of its notebook."""

import ast
import json
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .._io import values
from .._io.errors import InputError, quoted
from .._io.names import closest, normalise
from .._models import MODELS
from .._resources import shipped

_KIND_OF_TYPE = {"int": "count", "float": "number", "bool": "flag"}


@dataclass(frozen=True)
class Field:
    """A name that a user can give a value to."""

    name: str
    kind: str
    meaning: str
    symbol: str = ""
    choices: tuple[str, ...] = ()
    optional: bool = False

    def read(self, raw: values.Raw, mark: values.DecimalMark = ".") -> Any:
        """The number, word or list that the text stands for. Its range is checked elsewhere."""
        if self.optional and values.is_none(raw):
            return None
        if self.kind == "rates":
            return [values.parse_number(item, mark) for item in values.split_list(raw, mark)]
        if isinstance(raw, list) or raw.lstrip().startswith("["):
            raise InputError("give one value, not a list; `repairlib sweep` compares several")
        match self.kind:
            case "count":
                return values.parse_count(raw, mark)
            case "flag":
                return values.parse_flag(raw)
            case "choice":
                if choice := {normalise(c): c for c in self.choices}.get(normalise(raw)):
                    return choice
                meant = closest(raw, self.choices)
                hint = f"; did you mean {meant}?" if meant else ""
                raise InputError(f"{quoted(raw)} is not one of {', '.join(self.choices)}{hint}")
        return values.parse_number(raw, mark)


def model_named(typed: str) -> str:
    """The command-line name of a model, given that name or its class's in any spelling."""
    for name in MODELS:
        if _letters(name) == _letters(typed):
            return name
    meant = closest(typed, MODELS)
    hint = f"did you mean {meant}?" if meant else f"choose from {', '.join(MODELS)}"
    raise InputError(f"{quoted(typed)} is not a model; {hint}")


def notebook_of(model: str) -> Path:
    return shipped("notebooks") / f"{model.replace('-', '_')}.ipynb"


class Fields:
    """A model's fields, found by the names that people type."""

    def __init__(self, model: str) -> None:
        self.model = model
        self.parameters = {
            name: Field(name, p.kind, p.meaning, p.symbol, p.choices)
            for name, p in MODELS[model].describe_parameters().items()
        }
        declared = _notebook_fields(notebook_of(model))
        self.settings = {f.name: f for f in declared if f.name not in self.parameters}
        self.all = self.parameters | self.settings

    def find(self, typed: str) -> Field:
        for name, field in self.all.items():
            if _letters(name) == _letters(typed):
                return field
        raise InputError(f"{quoted(typed)} is not a parameter of {self.model}; {self._hint(typed)}")

    def _hint(self, typed: str) -> str:
        if meant := self._with_symbol(typed):
            return "use " + " or ".join(f"{field.name} ({field.symbol})" for field in meant)
        name = normalise(typed)
        # Another model's parameter is no slip of the pen: repairers does not mean repair_rate.
        if any(name in model.describe_parameters() for model in MODELS.values()):
            similar = " or ".join(full for full in self.parameters if name in full)
        else:
            similar = closest(typed, self.all) or ""
        return f"did you mean {similar}?" if similar else f"it has {', '.join(self.parameters)}"

    def _with_symbol(self, typed: str) -> list[Field]:
        """The fields with this symbol or, failing that, with the same Greek letter."""
        symbol = _spelt_out(typed)
        fields = [field for field in self.all.values() if field.symbol]
        exact = [field for field in fields if _spelt_out(field.symbol) == symbol]
        letter = symbol.rstrip("0123456789")
        return exact or [f for f in fields if len(letter) > 1 and _spelt_out(f.symbol[0]) == letter]


def _letters(name: str) -> str:
    return normalise(name).replace("_", "")


def _spelt_out(symbol: str) -> str:
    """``μ₁``, ``mu_1`` and ``\\mu_{1}`` all become ``mu1``."""
    names = [
        unicodedata.name(c).split()[-1].lower() if "α" <= c <= "ω" else c
        for c in normalise(symbol)
        if c.isalnum()
    ]
    return re.sub("^eps$", "epsilon", re.sub("^lam(da|b|bd)?$", "lambda", "".join(names)))


def _notebook_fields(notebook: Path) -> list[Field]:
    """Read ``name: type = value  # meaning (symbol)`` from the parameters cell, without Jupyter."""
    if not notebook.exists():
        return []
    cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
    source = next(
        "".join(c["source"]) for c in cells if "parameters" in c["metadata"].get("tags", ())
    )
    fields = []
    for statement in ast.parse(source).body:
        if isinstance(statement, ast.AnnAssign):
            line = source.split("\n")[(statement.end_lineno or statement.lineno) - 1]
            comment = line.partition("#")[2].strip()
            with_symbol = re.fullmatch(r"(.*) \((\S{1,6})\)", comment)
            meaning, symbol = with_symbol.groups() if with_symbol else (comment, "")
            annotation = ast.unparse(statement.annotation).removesuffix(" | None")
            optional = statement.value is not None and ast.unparse(statement.value) == "None"
            kind = _KIND_OF_TYPE.get(annotation, annotation)
            name = ast.unparse(statement.target)
            fields.append(Field(name, kind, meaning, symbol, optional=optional))
    return fields
