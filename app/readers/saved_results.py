"""Read the results that earlier runs saved."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.model.outcome.outcome import Outcome
from mudline.readers.text import read_text
from mudline.result import FORMAT, SAVED, SAVED_IF_ANY, Result

_MOST_MEGABYTES = 50


def load_result(path: str | PathLike[str]) -> Result:
    """Read a `results.json`. It holds the numbers; for figures and fields, run its `case` again."""
    path = Path(path)
    content = read_text(path, _MOST_MEGABYTES).content
    try:
        saved: dict[str, Any] = json.loads(content)
        if saved["format"] > FORMAT:
            raise InputError(
                f"{path} has format {saved['format']}, and this mudline reads up to {FORMAT}. Install a later one."
            )
        parts = {key: saved[key] for key in SAVED} | {key: saved.get(key, []) for key in SAVED_IF_ANY}
        return Result(Outcome(Case.from_dict(saved["case"]), **parts), saved["version"])
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError):
        raise InputError(
            f"{path} is not a whole results.json from mudline. A case file is TOML, named *.toml."
        ) from None
