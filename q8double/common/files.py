"""The one place that reads and writes users' files."""

import codecs
import os
import re
import secrets
import shutil
from collections.abc import Iterable, Iterator
from pathlib import Path

from q8double.common.errors import InputError, LimitError

FilePath = str | os.PathLike[str]

# UTF-32 first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)

# Each matches a comment, as the group of that name, or quoted text, in which no comment begins.
PROGRAM_COMMENTS = re.compile(r'"[^"\\\n]*(?:\\.[^"\\\n]*)*"?|(?P<comment>#.*)')
CLAIM_COMMENTS = re.compile(r"(?P<comment>[#%].*)")
QASM_COMMENTS = re.compile(r"""["][^"\n]*"|'[^'\n]*'|(?P<comment>//.*|/\*(?s:.*?)(?:\*/|\Z))""")

# Python's "surrogateescape" keeps a byte that is not UTF-8 as the character 0xDC00 + byte.
_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_AS_CP1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(0x80, 0x100)}


def _encoding(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # UTF-16 without a mark shows as zero bytes in every second place.
    even, odd = data[:400:2].count(0), data[1:400:2].count(0)
    if max(even, odd) > len(data[:400]) // 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8"


def require_size(path: FilePath, max_bytes: int) -> None:
    """Refuse a large file unread. The size of a pipe shows only in reading it."""
    if os.stat(path).st_size > max_bytes:
        raise LimitError(f"{path} is larger than the limit of {max_bytes:,} bytes")


def _with_readable_comment(match: re.Match[str]) -> str:
    return match[0].translate(_AS_CP1252) if match["comment"] else match[0]


def read_text(path: FilePath, max_bytes: int, comments: re.Pattern[str] | None = None) -> str:
    """The text of a file in UTF-8, UTF-16 or UTF-32, with plain newlines and no byte-order mark.

    A comment changes no result, so in `comments` a byte that is not UTF-8 is taken for Windows' cp1252.
    """
    try:
        require_size(path, max_bytes)
        with open(path, "rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > max_bytes:
        raise LimitError(f"{path} is larger than the limit of {max_bytes:,} bytes")
    encoding = _encoding(data)
    try:
        return plain_newlines(data.decode(encoding))
    except UnicodeDecodeError as error:
        before_fault = plain_newlines(data[: error.start].decode(encoding, "replace"))
    if comments is not None and encoding == "utf-8":
        text = comments.sub(_with_readable_comment, plain_newlines(data.decode(encoding, "surrogateescape")))
        if (stray := _STRAY_BYTE.search(text)) is None:
            return text
        before_fault = text[: stray.start()]
    line = before_fault.count("\n") + 1
    raise InputError(f"{path}, line {line}: not {encoding.upper()} text; save it as UTF-8")


def plain_newlines(text: str) -> str:
    """The text without a byte-order mark, and with one kind of line ending."""
    return text.lstrip("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def long_lines(text: str, length: int) -> Iterator[tuple[int, str]]:
    """The numbered lines of more than so many characters. It leaps over the others, many at a time."""
    start, number = 0, 1
    while len(text) - start > length:
        end = text.rfind("\n", start, start + length + 1)
        if end < 0:
            following = text.find("\n", start)
            end = len(text) if following < 0 else following
            yield number, text[start:end]
        number += text.count("\n", start, end + 1)
        start = end + 1


def require_writable(path: FilePath, *inputs: FilePath | None) -> None:
    """Refuse a path that cannot be written or is one of the inputs, before the work that would fill it."""
    target = Path(os.path.realpath(path))
    if target.is_file() and str(target) in [os.path.realpath(source) for source in inputs if source]:
        raise InputError(f"cannot write {path}: that would overwrite the input")
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        raise InputError(f"cannot write {path}: it is a folder")
    if not target.parent.is_dir():
        raise InputError(f"cannot write {path}: the folder {target.parent} does not exist")


def write_atomically(path: FilePath, content: str | bytes | Iterable[str]) -> None:
    """Write a file so that an interruption leaves the old content whole."""
    require_writable(path)
    pieces = [content] if isinstance(content, str | bytes) else content
    encoded = (piece.encode() if isinstance(piece, str) else piece for piece in pieces)
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".q8double-{secrets.token_hex(6)}.tmp")
    try:
        if Path(path).exists() and not Path(path).is_file():
            # A device or a pipe is written to, never replaced.
            with open(path, "wb") as stream:
                stream.writelines(encoded)
            return
        try:
            with open(draft, "xb") as file:
                file.writelines(encoded)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
