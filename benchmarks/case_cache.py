"""Each case's figures, kept as it ends, so that a run that is stopped loses only one."""

import json
import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

FOLDER = Path(__file__).parent.parent / "build" / "figures"
_RESUME = "FLOWSTABILITY_RESUME"  # in the environment, so that workers hear of it


def resume() -> None:
    """From now on, a case that an earlier run finished is not measured again."""
    os.environ[_RESUME] = "1"


def kept(table: str, case: str, compute: Callable[[], Any]) -> Any:
    """What ``compute`` returns, as it reads back from JSON."""
    path = FOLDER / table / (re.sub(r"[^\w%.,= -]", "_", case) + ".json")
    if not (os.environ.get(_RESUME) and path.exists()):
        figures = json.dumps(compute())
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(".tmp")
        draft.write_text(figures)
        draft.replace(path)
    return json.loads(path.read_text())
