"""The error for input that cannot be used."""


class InputError(ValueError):
    """Something the user typed or supplied is wrong; the message says what, in a line or two."""


def quoted(value: object, limit: int = 60) -> str:
    """Show a user's value in a message: on one line, shortened, control characters escaped."""
    text = str(value)
    return repr(text if len(text) <= limit else text[: limit - 3] + "...")
