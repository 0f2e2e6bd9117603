"""Opening a file within the size limits, and decoding its text."""

import codecs
import logging
import os
import re
import unicodedata
from collections.abc import Iterable
from pathlib import Path

from charset_normalizer import from_bytes

from h2supply.config.reading import Reading
from h2supply.errors import InputError
from h2supply.files import PathLike

log = logging.getLogger(__name__)

Paths = PathLike | Iterable[PathLike]

# UTF-32 comes first, because its mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# What other code pages look like when taken for Windows-1252.
_NOT_WESTERN = re.compile(
    r"[\ufffdƒ†‡ˆ‰‹›ŒŸ˜¤¥¦¨¬¯¸]|[ÃÂ][\x80-\xbf]|[\xa1-\xff]{4}|[a-z][ŠŽ]"  # noqa: RUF001
    r"|[£™][a-zà-ÿ]|[A-Za-z][„‚”¡¢£§©±³¹¼½¾¿][a-zà-ÿ]"  # noqa: RUF001
)
_INVISIBLE = re.compile("[\ufeff\u200b\u200e\u200f\u2060\xad]")
_FIXED_SPACE = re.compile("[\xa0\u2007\u2009\u202f]")


def as_paths(paths: Paths) -> list[Path]:
    """Return one path or several as a list, and raise `InputError` if there is none."""
    found = [Path(paths)] if isinstance(paths, str | os.PathLike) else [Path(p) for p in paths]
    if not found:
        raise InputError("No input file was given.")
    return found


def check_size(path: Path, size: int, reading: Reading) -> None:
    if size > reading.max_file_mb * 1e6:
        raise InputError(
            f"{path}: holds {size / 1e6:,.1f} MB, more than the limit of "
            f"{reading.max_file_mb:g} MB (reading.max_file_mb)."
        )


def check_rows(path: Path, rows: int, reading: Reading) -> None:
    if rows > reading.max_rows:
        raise InputError(f"{path}: has more than {reading.max_rows:,} rows (reading.max_rows).")


def read_bytes(path: Path, reading: Reading, most: int = -1) -> bytes:
    """Return the content of a file, or its first `most` bytes."""
    try:
        check_size(path, path.stat().st_size, reading)
        with path.open("rb") as file:
            # A pipe or a device has no size to check beforehand.
            data = file.read(
                most if most >= 0 or path.is_file() else int(reading.max_file_mb * 2e6)
            )
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror or error}.") from error
    check_size(path, len(data), reading)
    if not data:
        raise InputError(f"{path}: the file is empty.")
    return data


def decode(data: bytes, path: Path, reading: Reading) -> str:
    """Return the bytes of a file as tidied text with plain line ends."""
    text = _decode(data, path, reading)
    if "\0" in text:
        raise InputError(f"{path}: is not a text table or a workbook. Save it as CSV or xlsx.")
    if "\ufffd" in text:
        row = text.count("\n", 0, text.index("\ufffd")) + 1
        log.warning("%s, row %d: letters were lost when the file was saved.", path, row)
    return tidy(text).rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")


def tidy(text: str) -> str:
    """Return the text normalised, so that texts that look the same are equal."""
    if text.isascii():
        return text
    return unicodedata.normalize("NFC", _FIXED_SPACE.sub(" ", _INVISIBLE.sub("", text)))


def _decode(data: bytes, path: Path, reading: Reading) -> str:
    for encoding in filter(None, (_unicode_encoding(data), reading.encoding)):
        try:
            return data.decode(encoding)
        except UnicodeError:
            continue
    text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        return text
    if reading.encoding:
        raise InputError(f"{path}: is neither Unicode nor {reading.encoding} (reading.encoding).")
    if odd := _NOT_WESTERN.search(text):
        guess = from_bytes(data[max(odd.start() - 50_000, 0) : odd.end() + 50_000]).best()
        row = text.count("\n", 0, odd.start()) + 1
        raise InputError(
            f"{path}, row {row}: the text is neither UTF-8 nor Windows-1252. Save it as UTF-8, "
            f"or set reading.encoding{f' (perhaps to {guess.encoding})' if guess else ''}."
        )
    if word := re.search("[A-Za-z]{0,30}[À-ÿŠšŽžœ][A-Za-zÀ-ÿ]{0,30}", text):
        log.warning(
            "%s: read as Windows-1252. If '%s' is misspelt, set reading.encoding.", path, word[0]
        )
    return text


def _unicode_encoding(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    head = data[:200]
    if head[1::2].count(0) > len(head) / 3:
        return "utf-16-le"
    if head[::2].count(0) > len(head) / 3:
        return "utf-16-be"
    return "utf-8"
