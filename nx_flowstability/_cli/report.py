"""What is printed: the largest communities, with their roles."""

import pandas as pd

from .._runtime.words import counted

_LISTED = 20


def report(headline: str, roles: pd.DataFrame) -> str:
    """The headline over the table of the largest communities."""
    lines = [headline]
    if len(roles):
        lines += ["", _table(roles.head(_LISTED))]
    if len(rest := roles["size"].iloc[_LISTED:]):
        lines.append(
            f"and {len(rest):,} more, with {counted(rest.sum(), 'node')} in all; "
            "--csv lists every node"
        )
    return "\n".join(lines)


def _table(roles: pd.DataFrame) -> str:
    return roles.reset_index().to_string(index=False, na_rep="-", float_format="{:.2f}".format)
