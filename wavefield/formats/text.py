"""A file's bytes and its text, however it was compressed or encoded."""

import codecs
import gzip
import os
import re
import stat
import warnings
import zlib
from contextlib import AbstractContextManager
from pathlib import Path

from wavefield.errors import InputError, log_note, prefix_errors
from wavefield.formats.other_kinds import refuse_other_binary, refuse_other_text
from wavefield.formats.tables import binary

MAX_BYTES = 256 * 10**6
GZIP_MAGIC = b"\x1f\x8b"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# From the stand-ins that Python gives bytes that are not UTF-8.
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", errors="replace") for byte in range(128, 256)}
# What word processors and web pages put in place of plain characters.
_LOOKALIKES = {"\r\n": "\n", "\r": "\n", "\f": "\n", "\ufeff": "", "\u200b": "", "−": "-"}
_LOOKALIKES |= dict.fromkeys("\u00a0\u202f\u2009", " ")


def name_file_in_errors(path: object) -> AbstractContextManager[None]:
    return prefix_errors(f"cannot read {path}: ")


def input_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"expected a file's name; got {path!r:.60}")
    if re.match(r"\w{2,}://", str(path)):
        raise InputError(f"{path} is an address; download the file and give its name")
    return Path(os.path.expanduser(path))  # noqa: PTH111 (Path.expanduser raises on an unknown user)


def read_head(path: Path, count: int) -> bytes:
    """The first bytes of an ordinary file."""
    try:
        mode = path.stat().st_mode
        if not stat.S_ISREG(mode):
            raise InputError("it is a folder" if stat.S_ISDIR(mode) else "it is a pipe or a device, not a file")
        with path.open("rb") as file:
            return file.read(count)
    except FileNotFoundError:
        raise InputError("there is no such file") from None
    except OSError as error:
        raise InputError(str(error.strerror or error).lower()) from None


def read_content(path: Path) -> bytes:
    """The whole file, unzipped if it is gzipped."""
    zipped = read_head(path, 2) == GZIP_MAGIC
    remedy = f"the limit is {MAX_BYTES / 1e6:.0f} MB; cut out the part that you need"
    if (size := path.stat().st_size) > MAX_BYTES:
        raise InputError(f"it is {size / 1e6:,.0f} MB, and {remedy}")
    try:
        with gzip.open(path) if zipped else path.open("rb") as file:
            content = file.read(MAX_BYTES + 1 if zipped else -1)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"it is cut off or damaged ({error}); copy or download it again") from None
    if len(content) > MAX_BYTES:
        raise InputError(f"it is too large once unzipped: {remedy}")
    return content


def decode_text(content: bytes) -> str:
    """Return the text as `text_of` does, and log its notes."""
    text, notes = text_of(content)
    for note in notes:
        log_note(note)
    return text


def text_of(content: bytes) -> tuple[str, tuple[str, ...]]:
    """The text, or that of the table in a workbook or a MATLAB file; and notes of what was left unread."""
    notes: tuple[str, ...] = ()
    if binary.is_workbook(content) or binary.is_matlab(content):
        try:
            with warnings.catch_warnings(action="ignore"):
                unpack = binary.matlab_text if binary.is_matlab(content) else binary.workbook_text
                text, notes = unpack(content, MAX_BYTES)
        except InputError:
            raise
        except Exception as error:  # a damaged file can raise anything at all
            reason = " ".join(f"{type(error).__name__}: {error}".split())
            raise InputError(f"it is cut off or damaged ({reason:.120}); save it again") from error
        content = text.encode(errors="replace")
    refuse_other_binary(content)
    text = _decode_plain_text(content)
    refuse_other_text(text)
    return text, notes


def _decode_plain_text(content: bytes) -> str:
    """The text, with plain line ends and spaces. Bytes that are not Unicode are taken as Windows-1252."""
    encoding = _wide_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"it begins as {encoding.upper()} text, but is cut off or damaged") from None
        text = content.decode("utf-8", errors="surrogateescape").translate(_WINDOWS_1252)
    for lookalike, plain in _LOOKALIKES.items():
        text = text.replace(lookalike, plain)
    text = text.rstrip("\x1a")  # DOS's end-of-file mark
    if not text.strip():
        raise InputError("it is empty")
    if "\0" in text or re.search("[\x01-\x08\x0e-\x19]", text[:4096]):
        raise InputError("it is damaged, or binary data of a kind that wavefield does not read")
    return text


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    # With no mark, UTF-16 shows in the zero byte beside each ASCII character.
    even, odd = content[0:400:2], content[1:400:2]
    for encoding, low, high in (("utf-16-le", even, odd), ("utf-16-be", odd, even)):
        if high.count(0) > 0.7 * len(high) and 0 not in low:
            return encoding
    return None
