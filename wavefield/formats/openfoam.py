"""The syntax of OpenFOAM's lists and fields, ASCII or binary, gzipped or not, read and written a piece at a time."""

import codecs
import gzip
import io
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, cast

import numpy as np

from wavefield.base.checks import Floats
from wavefield.base.shares import even_slices
from wavefield.errors import InputError
from wavefield.formats.text import GZIP_MAGIC, read_head

_READ_BYTES = 2**22
_LONGEST_TOKEN = 2**18  # with the comments before it
_ROWS_AT_ONCE = 2**15
_GAP = rb"(?:\s++|//[^\r\n]*+|/\*.*?\*/)*+"
_WORD = rb"""\$\{[^{}]*\}|(?:[^\s(){}\[\];"/]|/(?![/*]))++"""
_TOKEN = re.compile(_GAP + rb"""("(?:[^"\\]|\\.)*+"|#\{.*?#\}|""" + _WORD + rb"|.?)", re.DOTALL)
_OPENING = re.compile(_GAP + rb"(?:FoamFile\b|\d*" + _GAP + rb"[({]" + _GAP + rb"(?:\([^,()]*\)|\)))", re.DOTALL)
_END_OF_TUPLES = re.compile(rb"\)\s*\)")
_TUPLES_TO_LINES = bytes.maketrans(b"()\r\n", b" \n  ")
_COMPONENTS = {"scalar": 1, "sphericalTensor": 1, "vector": 3, "symmTensor": 6, "tensor": 9}
_CUT_OFF = "it ends in the middle of a list; write or copy it again"


def is_openfoam(head: bytes) -> bool:
    return _OPENING.match(head.removeprefix(codecs.BOM_UTF8)) is not None


def find_plain_or_zipped(path: Path) -> Path:
    """As OpenFOAM does, take NAME.gz where there is no NAME."""
    with suppress(OSError):
        if not path.exists() and (zipped := Path(f"{path}.gz")).is_file():
            return zipped
    return path


@contextmanager
def open_stream(path: Path) -> Iterator[BinaryIO]:
    """The file's bytes, unzipped if it is gzipped."""
    try:
        with gzip.open(path) if read_head(path, 2) == GZIP_MAGIC else path.open("rb") as stream:
            yield cast(BinaryIO, stream)
    except (gzip.BadGzipFile, EOFError, zlib.error) as error:
        raise InputError(f"it is cut off or damaged ({error}); copy or download it again") from None


def encode_list_items(values: np.ndarray, binary: np.dtype | None = None) -> Iterator[bytes]:
    """Scalars (n,) or vectors (n, 3) as they stand between a list's parentheses, with every digit that they have."""
    number = "%.9g" if values.dtype == np.float32 else "%r"
    line = f"{number}\n" if values.ndim == 1 else f"({number} {number} {number})\n"
    for rows in even_slices(len(values), _ROWS_AT_ONCE):
        some = values[rows]
        if binary is None:
            yield (line * len(some) % tuple(some.ravel().tolist())).encode()
        else:
            yield some.astype(binary).tobytes()


class Scanner:
    """The tokens of a file, after its header. Macros and #include are not expanded."""

    def __init__(self, stream: BinaryIO) -> None:
        self._stream, self._buffer, self._at, self._dropped = stream, b"", 0, 0
        self.span = (0, 0)  # the last token's bytes in the file
        self.list_length: int | None = None  # of the last list that `walk` passed over
        self._fill()
        self._at = len(codecs.BOM_UTF8) * self._buffer.startswith(codecs.BOM_UTF8)
        self.header: dict[str, str] = {}
        if self.peek() == "FoamFile":
            self.until("{")
            while self.peek() != "}":
                key, *value = self.until(";") or [""]
                self.header[key] = " ".join(value)
            self.token()
        # The type of a number in a list, if the file is binary.
        self.binary: np.dtype | None = None
        if self.header.get("format") == "binary":
            arch = self.header.get("arch", "")
            if "scalar=128" in arch:
                raise InputError("its numbers have 128 bits; convert it to ASCII with foamFormatConvert")
            self.binary = np.dtype((">" if "MSB" in arch else "<") + ("f4" if "scalar=32" in arch else "f8"))

    def peek(self) -> str:
        return self._next()[1].decode("latin-1")

    def token(self) -> str:
        """The next word, string or mark; empty at the end."""
        found = self._next()
        self._at, self.span = found.end(), (self._dropped + found.start(1), self._dropped + found.end())
        return found[1].decode("latin-1")

    def until(self, mark: str, most: int = 64) -> list[str]:
        """The few tokens before `mark`, which is passed."""
        tokens: list[str] = []
        while (token := self.token()) != mark:
            if not token or len(tokens) == most:
                raise InputError(f"it is cut off or damaged: {mark!r} is missing after {' '.join(tokens)!r:.40}")
            tokens.append(token)
        return tokens

    def walk(self) -> Iterator[tuple[tuple[str, ...], str]]:
        """Each token but "{", with the names of the dictionaries around it. Lists of numbers are passed over."""
        inside: tuple[str, ...] = ()
        before = ""
        while token := self.token():
            if token == "{":
                inside = (*inside, before.strip('"'))
            elif token == "}":
                inside = inside[:-1]
                yield inside, token
            elif (typed := re.fullmatch(r"List<(\w+)>", token)) and typed[1] in _COMPONENTS:
                self._skip_list(_COMPONENTS[typed[1]])
            else:
                yield inside, token
            before = token
        if inside:
            raise InputError(f"it ends inside {inside[-1]!r:.40}; it is cut off, or a brace is missing")

    def at_list(self) -> bool:
        return self.peek() == "(" or self.peek().isdecimal()

    def field_vectors(self) -> Iterator[Floats]:
        """The value of a field or of a patch. A uniform one counts once."""
        form = self.token()
        if form == "uniform":
            yield np.array([self._vector(0)])
            return
        if form == "nonuniform" and self.peek() == "List<vector>":
            self.token()
        if form != "nonuniform" or not self.at_list():
            raise InputError(f"it has {f'{form} {self.peek()}'!r:.40} where a list of vectors belongs")
        yield from self.vectors()

    def vectors(self) -> Iterator[Floats]:
        """The list that comes next, in pieces of shape (n, 3)."""
        count = self._count()
        if count == 0 and self.peek() != "(":
            return
        if (opening := self.token()) != "(":
            raise InputError(f"it has {opening!r:.30} where a list of points such as (0 0 -1) should open")
        if self.binary is not None and count is not None:
            for content in self._raw(3 * self.binary.itemsize, count):
                yield np.frombuffer(content, self.binary).reshape(-1, 3).astype(np.float64)
            return
        done = 0
        while self.peek() != ")":
            rows = self._some_vectors(done)
            done += len(rows)
            yield rows
        self.token()
        if count not in (None, done):
            raise InputError(f"its list says that it has {count:,} points, but it has {done:,}; mend the count")

    def _count(self) -> int | None:
        return int(self.token()) if re.fullmatch(r"[0-9]{1,18}", self.peek()) else None

    def _some_vectors(self, done: int) -> Floats:
        """The next vectors of an ASCII list: a buffer's worth at once, or else one by one to find the fault."""
        last = _END_OF_TUPLES.search(self._buffer, self._at)
        text = self._buffer[self._at : last.start() + 1 if last else self._buffer.rfind(b")") + 1]
        if (count := text.count(b")")) and count == text.count(b"(") and re.search(rb"\d", text):
            with suppress(ValueError):
                rows = np.loadtxt(io.BytesIO(text.translate(_TUPLES_TO_LINES)), ndmin=2, comments=None)
                if rows.shape == (count, 3):
                    self._at += len(text)
                    return rows
        vectors = [self._vector(done)]
        while len(vectors) < count and self.peek() != ")":
            vectors.append(self._vector(done + len(vectors)))
        return np.array(vectors)

    def _vector(self, index: int) -> list[float]:
        tokens = [self.token() for _ in range(5)]
        if tokens[0] == "(" and tokens[4] == ")" and "_" not in "".join(tokens):
            with suppress(ValueError):
                return [float(number) for number in tokens[1:4]]
        if not tokens[4] and tokens.count(")") < 2:
            raise InputError(_CUT_OFF)
        shown = " ".join(tokens).encode("latin-1").decode(errors="replace")
        raise InputError(f"point {index:,} (counted from 0) begins {shown!r:.60}, and should be as (0 0.5 -1)")

    def _skip_list(self, components: int) -> None:
        self.list_length = count = self._count()
        if not count or self.peek() != "(":
            return
        self.token()
        if self.binary is not None:
            for _ in self._raw(components * self.binary.itemsize, count):
                pass
            return
        closing = _END_OF_TUPLES if self.peek() == "(" else re.compile(rb"\)")
        while not (found := closing.search(self._buffer, self._at)):
            self._at = max(self._at, len(self._buffer) - _LONGEST_TOKEN)
            if not self._fill():
                raise InputError(_CUT_OFF)
        self._at = found.end()

    def _raw(self, size: int, count: int) -> Iterator[bytes]:
        """The items of a binary list, each of `size` bytes, and past its closing parenthesis."""
        while count:
            if not (some := min(count, (len(self._buffer) - self._at) // size)) and not self._fill():
                raise InputError(_CUT_OFF)
            yield self._buffer[self._at : self._at + some * size]
            self._at, count = self._at + some * size, count - some
        if self.token() != ")":
            raise InputError("a binary list does not end where its count says; write or copy the file again")

    def _next(self) -> re.Match[bytes]:
        if len(self._buffer) - self._at < _LONGEST_TOKEN:
            self._fill()
        found = _TOKEN.match(self._buffer, self._at)
        assert found is not None  # it matches nothing, too
        return found

    def _fill(self) -> bool:
        if more := self._stream.read(_READ_BYTES):
            self._buffer, self._dropped, self._at = self._buffer[self._at :] + more, self._dropped + self._at, 0
        return bool(more)
