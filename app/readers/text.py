"""Read a user's text file, however it was saved."""

import codecs
import gzip
import io
import zlib
from dataclasses import dataclass
from pathlib import Path

from mudline.model.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


@dataclass(frozen=True)
class Text:
    """A file's text. `guessed` means that it is in some legacy code page, so that only its ASCII can be trusted."""

    content: str
    guessed: bool


def read_text(path: Path, most_megabytes: int) -> Text:
    """Return the file's text, unzipped if need be, with plain line ends and spaces."""
    data = read_bytes(path, most_megabytes)
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and data[:200].count(0) > len(data[:200]) // 4:
        encoding = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        content, guessed = data.decode(encoding), False
    except UnicodeDecodeError:
        content, guessed = data.decode("cp1252", errors="replace"), True
    if "\0" in content or data.startswith(b"PK\3\4"):
        raise InputError(f"{path} is not a text file. Save it as plain text, in UTF-8.")
    content = content.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
    return Text(content.replace("\ufeff", "").rstrip("\x1a"), guessed)


def read_bytes(path: Path, most_megabytes: int) -> bytes:
    limit = most_megabytes * 10**6
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
        if data.startswith(b"\x1f\x8b") and len(data) <= limit:
            data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check its name and folder.") from None
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError(f"{path}: this gzip file is damaged or cut off. Fetch it again.") from None
    except (OSError, ValueError) as error:
        raise InputError(
            f"{path} cannot be read ({getattr(error, 'strerror', error)}). Name a readable file."
        ) from None
    if len(data) > limit:
        raise InputError(f"{path} holds more than {most_megabytes} MB, the limit for such a file. Give a smaller one.")
    return data
