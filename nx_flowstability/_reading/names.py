"""Names that are probably not the nodes that were meant. They stay as typed, with a warning."""

import re
import unicodedata

from .problems import notice, shown


def appearance(name: str, form: str = "NFC") -> str:
    """The name without its Unicode form, and with any spacing as one space."""
    return " ".join(unicodedata.normalize(form, name).split())  # type: ignore[arg-type]


def warn_of_lookalikes(names: list[str], among: list[str] | None = None) -> None:
    """A no-break space or a capital in one row makes a second node, and a list makes only one."""
    joined = "".join(names)
    if among is None and ("@" in joined or ";" in joined):
        known = set(names)
        for name in names:
            parts = re.split(r"[;,|\s]", name) if name.count("@") > 1 else name.split(";")
            if sum("@" in part or part.strip() in known for part in parts) > 1:
                notice(f"{shown(name)} is one node. If it is several, give each a row of its own.")
                break
    if joined.isascii() and "  " not in joined and joined == joined.lower():
        return
    first_with, new = dict[str, str](), set(among or ())
    for name in names:
        twin = first_with.setdefault(appearance(name, "NFKC").casefold(), name)
        if twin != name and (among is None or name in new):
            notice(
                f"{twin[:60]!a} and {name[:60]!a} look alike but are stored differently, "
                "so they are two nodes. If they are one, spell it alike in every row."
            )
            return
