"""Names that differ where a person cannot see it."""

import unicodedata

from .problems import notice


def appearance(name: str) -> str:
    """The name without its Unicode form, and with any spacing as one space."""
    return " ".join(unicodedata.normalize("NFC", name).split())


def warn_of_lookalikes(names: list[str]) -> None:
    """Names stay as typed, so a no-break space in one row makes a second node: say so."""
    joined = "".join(names)
    if joined.isascii() and "  " not in joined:
        return
    first_with: dict[str, str] = {}
    for name in names:
        twin = first_with.setdefault(appearance(name), name)
        if twin != name:
            notice(
                f"{twin[:60]!a} and {name[:60]!a} look alike but are stored differently, "
                "so they are two nodes. If they are one, spell it alike in every row."
            )
            return
