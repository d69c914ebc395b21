"""Read case files."""

import re
import tomllib
from os import PathLike
from pathlib import Path

from mudline.model.case import Case
from mudline.model.errors import InputError
from mudline.readers.measurements import with_files_found
from mudline.readers.text import UNDECODED, read_text
from mudline.result import load_result

_MOST_MEGABYTES = 1
_MOST_KEY_PARTS = 20  # tomllib's time and memory grow as the square of their number
_KEY_PART = r"""[ \t]*+(?:[\w-]++|"(?:[^"\\\n]|\\.)*+"|'[^'\n]*+')[ \t]*+"""
_LONG_KEY = re.compile(rf"(?:\.{_KEY_PART}){{{_MOST_KEY_PARTS}}}")
_SLIPS = (
    (r"[“”‘’]", 'Use straight quotes (") in place of curly ones.'),
    (r"=\s*[-+]?\d+,\d", "Write numbers with a decimal point and no thousands separators."),
    (r"[=\[,]\s*[-+]?\.\d|\d\.(?!\d)\s*($|#|[eE,\]])", "Put a digit on both sides of a decimal point, as in 0.5."),
    (r'"[^"]*\\', "Write a path with forward slashes, or put it in single quotes."),
    (r"=\s*(True|False|TRUE|FALSE|Inf|INF)\b", "Write true, false and inf in small letters."),
    (r"=\s*[-+]?[\d.]+(e[-+]?\d+)?\s*[^\d\s#.e]", 'Put a value with a unit in quotes, as in "20 MPa".'),
    (r"=\s*[^\W\d]", "Put text in quotes."),
    (r"^\s*\[layer\]", "Head each layer [[layer]], with double brackets."),
)


def load_case(path: str | PathLike[str]) -> Case:
    """Read a TOML case file, or the case inside a `results.json`."""
    path = Path(path)
    if path.suffix.lower() == ".json":
        return load_result(path).case
    text = read_text(path, _MOST_MEGABYTES)
    if long_key := _LONG_KEY.search(text):
        line = text.count("\n", 0, long_key.start()) + 1
        raise InputError(
            f'{path}, line {line}: "...{long_key[0][:40]}..." has more than {_MOST_KEY_PARTS} dotted parts, the limit '
            "for a key. Write keys such as wave.height."
        )
    advice = " The file is not in UTF-8, which may be the cause: save it as UTF-8." if UNDECODED in text else ""
    try:
        case = Case.from_dict(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        raise InputError(_explain_syntax(path, text, str(error)) + advice) from None
    except InputError:
        raise
    except (RecursionError, ValueError):
        raise InputError(f"{path}: a value is too long or too deeply nested to read. Check the file.") from None
    for key, value, _ in case.entries():
        if isinstance(value, str) and UNDECODED in value:
            raise InputError(
                f'{key} = "{value}": {path} is not in UTF-8, so this text cannot be read. Save the file as UTF-8.'
            )
    return with_files_found(case, path.parent)


def _explain_syntax(path: Path, content: str, complaint: str) -> str:
    lines, place = content.split("\n"), re.search(r"line (\d+)", complaint)
    line = (lines[int(place[1]) - 1] if place else content.rstrip().rpartition("\n")[2]).strip()[:200]
    remedy = next((hint for pattern, hint in _SLIPS if re.search(pattern, line)), "Write each line as key = value.")
    if re.search("overwrite|twice", complaint) and not line.startswith("[layer]"):
        remedy = "This key or heading is given twice: remove one."
    return f"{path} is not valid TOML: {complaint}.\n    {line}\n{remedy}"
