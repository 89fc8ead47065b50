"""Bytes to text, the same way for every kind of file, and text to files without ever leaving half of one."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import re
import unicodedata
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from dsref.errors import NOWHERE, InputError, Source, Span, suggest
from dsref.limits import enforce, limit

PathLike = str | os.PathLike[str]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_bytes(path: PathLike, span: Span = NOWHERE) -> bytes:
    try:
        enforce("file_size", os.stat(path).st_size, str(path), span)
        with open(path, "rb") as file:
            content = file.read(limit("file_size") + 1)
    except (OSError, ValueError) as error:
        folder = Path(path).parent
        near = suggest(Path(path).name, os.listdir(folder)) if os.access(folder, os.R_OK) and folder.is_dir() else ""
        reason = "it is a folder" if os.path.isdir(path) else str(getattr(error, "strerror", error)).lower()
        raise InputError(f"cannot read {path}: {reason}", span, near) from None
    enforce("file_size", len(content), str(path), span)
    return content


def plain_path(name: PathLike) -> Path:
    """The name that a packed file has once it is unpacked."""
    path = Path(name)
    return path.with_suffix("") if path.suffix.lower() == ".gz" else path


def unpacked(name: str, content: bytes) -> bytes:
    if re.match(rb"BZh\d1AY|\xfd7zXZ\0|7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|\x1f\x9d", content):
        raise InputError(f"{name} is packed, and not with gzip", hint="unpack it")
    if not content.startswith(b"\x1f\x8b"):
        return content
    try:
        content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(limit("file_size") + 1)
    except (OSError, EOFError, zlib.error):
        raise InputError(f"{name} is a gzip file that is damaged or cut short") from None
    enforce("file_size", len(content), f"{name}, unpacked,")
    if content[257:262] == b"ustar":
        raise InputError(f"{name} is an archive of several files", hint="unpack it")
    return content


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:400:2].count(0), content[1:400:2].count(0)
    if max(even, odd) > len(content[:400]) // 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def decode(name: str, content: bytes) -> Source:
    content = unpacked(name, content)
    encoding = _encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        text = content.decode("cp1252", errors="replace")
        # A piece of UTF-8, or a run of high bytes as in another script's code page, is no Western text.
        is_foreign = re.search(rb"[\xc3-\xc5][\x80-\xbf]|[\xa1-\xfe]{4}", content) is not None
        if encoding != "utf-8" or is_foreign or "\ufffd" in text:
            span = Span(Source(name, text), error.start, error.start + 1)
            raise InputError("this is not text in UTF-8, UTF-16 or Windows-1252", span, "save it as UTF-8") from None
    if "\0" in text:
        raise InputError(f"{name} is not a text file")
    return normalised(name, text)


def normalised(name: str, text: str) -> Source:
    """One kind of line end, and one spelling of each accent and each space."""
    text = re.sub("\r*\n|\r", "\n", text) if "\r" in text else text
    if not text.isascii():
        text = unicodedata.normalize("NFC", re.sub("[\u00a0\u2007\u2009\u202f]", " ", text))
        text = re.sub("[\ufeff\u200b\u2060]", "", text)
    return Source(name, text.rstrip("\x1a"))


def read_text(path: PathLike, span: Span = NOWHERE) -> Source:
    return decode(str(path), read_bytes(path, span))


def scratch_for(path: PathLike, process: int) -> Path:
    """Where that process writes a file until it is complete."""
    target = Path(os.path.realpath(path))
    return target.with_name(f".{target.name}.{process}.tmp")


@contextmanager
def writing(path: PathLike) -> Iterator[TextIO]:
    """A file that takes the place of `path` only once it is complete."""
    target = Path(os.path.realpath(path))
    in_place = os.path.exists(path) and not os.path.isfile(path)  # a device or a pipe must not be replaced
    scratch = Path(path) if in_place else scratch_for(path, os.getpid())
    try:
        if not in_place:
            target.parent.mkdir(parents=True, exist_ok=True)
        with open(scratch, "w", encoding="utf-8", newline="\n") as file:
            yield file
            if not in_place:
                file.flush()
                os.fsync(file.fileno())
        if not in_place:
            os.replace(scratch, target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {str(error.strerror).lower()}") from None
    finally:
        if not in_place and os.path.exists(scratch):
            scratch.unlink()


def write_bytes(path: PathLike, content: bytes) -> None:
    with writing(path) as file:
        file.buffer.write(content)


def write_text(path: PathLike, text: str) -> None:
    with writing(path) as file:
        file.write(text)
