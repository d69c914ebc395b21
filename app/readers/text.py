"""Read a user's text file, however it was saved."""

import gzip
import io
import zlib
from pathlib import Path

import webencodings

from mudline.model.errors import InputError

UNDECODED = "\ufffd"  # stands for each character of a legacy code page, in which only ASCII can be read


def read_text(path: Path, most_megabytes: int) -> str:
    """Return the file's text, unzipped if need be, with plain line ends and spaces."""
    text: str = webencodings.decode(read_bytes(path, most_megabytes), "utf-8")[0]
    if "\0" in text:
        raise InputError(f"{path} is not a text file in UTF-8. Save it as plain text, in UTF-8.")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ").replace("\ufeff", "").rstrip("\x1a")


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
