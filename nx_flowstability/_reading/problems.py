"""What is said about a file that cannot be read."""

_SHOWN_CHARACTERS = 60


class BadFile(ValueError):
    """A fault in the file being read; the caller, who knows the file's name, adds it."""

    def __init__(self, cause: str, line: int | None = None) -> None:
        super().__init__(cause)
        self.line = line


class Ambiguous(BadFile):
    """The file can be read in several ways, and the keyword `option` chooses."""

    def __init__(self, option: str, cause: str, line: int | None = None) -> None:
        super().__init__(cause, line)
        self.option = option


def setting(option: str, value: str | int | bool) -> str:
    """Spell a setting for Python and for the command line."""
    if isinstance(value, bool):
        return f"{option}={value} (--{'' if value else 'no-'}{option})"
    if isinstance(value, int):
        return f"{option}={value} (--{option} {value})"
    is_bare = bool(value) and all(c.isalnum() or c in ",.-_" for c in value)
    return f'{option}="{value}" (--{option} {value if is_bare else repr(value)})'


def shown(value: object) -> str:
    """Quote a piece of the file briefly, with control characters escaped."""
    text = str(value)
    return repr(text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "...")
