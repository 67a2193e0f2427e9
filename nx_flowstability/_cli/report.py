"""What is printed: the scan, and the communities at one time."""

import pandas as pd

from .._result.result import FlowStabilityResult
from .._runtime.words import counted

_LISTED = 20


def report(result: FlowStabilityResult, time: float) -> str:
    """The table of times over the table of the largest communities."""
    roles = result.roles(time)
    lines = [repr(result), "", f"At time {time:.6g}: {counted(len(roles), 'community')}"]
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
