"""Numbers of things, in words."""


def count_phrase(number: int, noun: str) -> str:
    """``1 node``, ``2,000 nodes``, ``3 communities``."""
    plural = noun[:-1] + "ies" if noun.endswith("y") else noun + "s"
    return f"{number:,} {noun if number == 1 else plural}"
