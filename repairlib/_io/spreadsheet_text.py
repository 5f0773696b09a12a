"""Keeping text as text in a CSV file, which has no other way to say what a cell is.

A spreadsheet runs ``=A1``, turns ``007`` into 7 and ``Mar 1`` into a date, in quotes or not.
A leading apostrophe stops all three.
"""

import re
import unicodedata

_MONTH = (
    "jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?"
    "|sep(t|tember)?|oct(ober)?|nov(ember)?|dec(ember)?"
)
_NUMBER_OR_DATE = re.compile(
    rf"(?=.*\d)([\d\s.,:/%$€£¥()+-]|{_MONTH}|[ap]m|(?<=\d)[et](?=[\d+-]))+"
)
_SHOWN_UNCHANGED = re.compile("0|[1-9][0-9]{0,10}")


def protect(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run or change."""
    return "'" + text if _at_risk(text) else text


def unprotect(text: str) -> str:
    """Undo `protect`, so that a table we wrote reads back as it was."""
    return text[1:] if text.startswith("'") and _at_risk(text[1:]) else text


def _at_risk(text: str) -> bool:
    plain = unicodedata.normalize("NFKC", text).lstrip("'").strip().lower()
    if text.startswith(("\t", "\r", "\n")) or plain.startswith(("=", "+", "-", "@")):
        return True
    if plain in ("true", "false", "#n/a"):
        return True
    return bool(_NUMBER_OR_DATE.fullmatch(plain)) and not _SHOWN_UNCHANGED.fullmatch(plain)
