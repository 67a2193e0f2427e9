"""Each case's measurements, saved as it ends, so that a run that is stopped loses only one."""

import json
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent.parent / "build" / "figures"
# The setting is an environment variable, so that worker processes inherit it.
_RESUME_VARIABLE = "FLOWSTABILITY_RESUME"


def resume() -> None:
    """From now on, a case that an earlier run finished is not measured again."""
    os.environ[_RESUME_VARIABLE] = "1"


def run_case(table: str, case: str, compute: Callable[[], Any]) -> Any:
    """Save what ``compute`` returns as JSON, and return it as it reads back.

    After :func:`resume`, a saved value is returned without calling ``compute``.
    """
    file_name = re.sub(r"[^\w%.,= -]", "_", case) + ".json"
    path = FOLDER / table / file_name
    can_reuse = os.environ.get(_RESUME_VARIABLE) and path.exists()
    if not can_reuse:
        text = json.dumps(compute())
        path.parent.mkdir(parents=True, exist_ok=True)
        temporary = path.with_suffix(".tmp")
        temporary.write_text(text)
        temporary.replace(path)
    return json.loads(path.read_text())
