"""Reads a text file in whatever encoding it was saved."""

import codecs
import re
import warnings
from pathlib import Path

from fesfrc.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder; name a file in it")
        too_large = path.stat().st_size > limit
        with path.open("rb") as file:
            content = b"" if too_large else file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file; check the name and the folder") from None
    except OSError as error:
        raise InputError(f"{path}: it cannot be read ({error.strerror})") from None
    if too_large or len(content) > limit:
        raise InputError(f"{path}: it is larger than the limit of {limit // 10**6} MB; reduce it")
    return content


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:400]
    if start[1::2].count(0) > len(start) / 4:
        return "utf-16-le"
    return "utf-16-be" if start[::2].count(0) > len(start) / 4 else "utf-8"


def _western(found: re.Match[str]) -> str:
    return found[0].encode(errors="surrogateescape").decode("cp1252", errors="replace")


def decode(content: bytes, path: Path) -> str:
    """Return text with plain line ends. Bytes that are not Unicode are read as Windows-1252.

    Keys and numbers are the same in every Windows code page, so only names can differ.
    """
    encoding = _encoding(content)
    text = content.decode(encoding, errors="surrogateescape" if encoding == "utf-8" else "replace")
    # Western languages do not put three accented letters in a row.
    if re.search("[\udc80-\udcff]{3}|(?:[\udc81-\udc8f].){3}", text):
        cure = "it is not in a Western code page, so its names come out wrong; save it as UTF-8"
        warnings.warn(f"{path}: {cure}", UnicodeWarning, stacklevel=2)
    text = re.sub("[\udc80-\udcff]+", _western, text)
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(f"{path}: this is not a text file; save it as plain text")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path, limit: int) -> str:
    return decode(read_bytes(path, limit), path)
