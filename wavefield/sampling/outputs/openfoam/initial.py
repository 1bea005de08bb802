"""U and alpha.water in a case's time folder. Of a case's own files, only the cells' values are replaced.

- An existing `U` or `U.gz` needs `--overwrite`. Its `internalField` is replaced and the rest is kept, in ASCII or
  binary as it was. `internalField` may be a value or, as in OpenFOAM 14, a dictionary.
- If there is only `U.orig`, `U` is made from it. With neither, `U` is new and has `zeroGradient` on every patch.
- `$internalField` in a boundary condition is replaced by what it stood for. In a file that is only `#include`d, write
  that yourself.

The same goes for `alpha.water`, and the two change together or not at all.
"""

import gzip
import io
import os
import re
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO, cast

from wavefield.errors import InputError
from wavefield.formats.openfoam import Scanner, encode_list_items, find_plain_or_zipped, open_stream
from wavefield.formats.text import name_file_in_errors
from wavefield.sampling.chunks import Chunk
from wavefield.sampling.flags import Flags, FormatOptions
from wavefield.sampling.job import Arrays, Job
from wavefield.sampling.outputs.base import RELEASE
from wavefield.sampling.outputs.openfoam.cells import FRACTION, VELOCITY
from wavefield.sampling.outputs.openfoam.common import FIELD_NAMES, OpenFoamOutput, require_copy_of_orig
from wavefield.sampling.workspace import Workspace

# Each field's kind of value, and its dimensions.
_KINDS = {VELOCITY: ("vector", "0 1 -1 0 0 0 0"), FRACTION: ("scalar", "0 0 0 0 0 0 0")}
_BLANK = """FoamFile
{{
    version 2.0;
    format  ascii;
    class   vol{kind}Field;
    object  {name};
}}

dimensions [{dimensions}];

internalField;

boundaryField
{{
    ".*" {{ type zeroGradient; }}
}}
"""
_MACRO = re.compile(r"\$\{?[:!./]*internalField\}?")
_COPY_BYTES = 2**22


class _FieldFile:
    """Where a field goes, and the file whose other entries it keeps: its own, its .orig, or else a blank one."""

    def __init__(self, folder: Path, name: str) -> None:
        self.name, self.kind = name, _KINDS[name][0]
        self.path = find_plain_or_zipped(folder / name)
        found = (path for path in (self.path, folder / f"{name}.orig") if os.path.lexists(path))
        self.template = next(found, None)

    def find_values(self) -> None:
        """Find the bytes of the internalField's value, and of each macro that stands for it."""
        with name_file_in_errors(self.template), self._open_template() as stream:
            scanner = Scanner(stream)
            if (found := scanner.header.get("class")) != (wanted := f"vol{self.kind.title()}Field"):
                raise InputError(f"its class is {found!r:.40}, and {self.name} must be a {wanted}")
            values, self._macros, self.binary = [], [], scanner.binary
            tokens = scanner.walk()
            for inside, token in tokens:
                if (inside, token) == ((), "internalField"):
                    start, scanner.list_length = scanner.span[1], None
                    # OpenFOAM 14 may give a dictionary here, which needs no semicolon.
                    closing = "}" if scanner.peek() == "{" else ";"
                    if ((), closing) in tokens:  # which passes over the value
                        if closing == "}" and scanner.peek() == ";":
                            scanner.token()
                        values.append((start, scanner.span[1]))
                    self.cells = scanner.list_length if closing == ";" else None
                elif _MACRO.fullmatch(token):
                    self._macros.append(scanner.span)
            if len(values) != 1:
                raise InputError("it must have one internalField entry of its own, in braces or ending in a semicolon")
            (self._value,) = values

    def write_head(self, file: BinaryIO) -> None:
        with self._open_template() as stream:
            _copy(stream, file, self._value[0])

    def write_tail(self, file: BinaryIO) -> None:
        """Write what follows the cells' values.

        A patch that said `value $internalField` keeps the value that it had.
        """
        start, end = self._value
        with self._open_template() as stream:
            stream.seek(start)
            earlier = stream.read(end - start).removesuffix(b";").strip() if self.cells is None else None
            if earlier and earlier.startswith(b"{"):  # a macro stands for a dictionary's entries
                earlier = earlier[1:-1]
            stream.seek(end)
            for first, last in self._macros:
                if earlier and first > end:
                    _copy(stream, file, first - stream.tell())
                    file.write(earlier)
                    stream.seek(last)
            shutil.copyfileobj(stream, file)

    @contextmanager
    def _open_template(self) -> Iterator[BinaryIO]:
        if self.template is None:
            blank = _BLANK.format(kind=self.kind.title(), name=self.name, dimensions=_KINDS[self.name][1])
            yield io.BytesIO(blank.encode())
        else:
            with open_stream(self.template) as stream:
                yield stream


class InitialFieldsOutput(OpenFoamOutput):
    takes = (*OpenFoamOutput.takes, "overwrite")

    @classmethod
    def complete_flags(cls, flags: Flags) -> Flags:
        if flags.points is None or flags.patch is not None:
            raise InputError(
                "initial fields are for the mesh's cells; give their centres, as --points 0/C, and no --patch"
            )
        if flags.axis("time").size > 1:
            raise InputError("initial fields are of one instant; give --time one number, or leave it out for 0")
        return super().complete_flags(flags)

    def __init__(self, job: Job, work: Workspace, options: FormatOptions) -> None:
        super().__init__(job, work, options)
        self._fields = [_FieldFile(work.target, name) for name in FIELD_NAMES]
        self._files: dict[str, BinaryIO] = {}
        self._opened = ExitStack()

    def check_target(self) -> None:
        target = self.work.target
        if target.exists() and not target.is_dir():
            raise InputError(f"{target} is a file; give a case's time folder, such as 0")
        if (target / "system").is_dir():
            raise InputError(f"{target} is a whole case; give its time folder, such as {target / '0'}")
        self._refuse_overwriting()
        for field in self._fields:
            if field.template is None:
                require_copy_of_orig(field.path)
            field.find_values()
        counts = {field.template: field.cells for field in self._fields} | _cells_of_mesh(target)
        for path, count in counts.items():
            if count not in (None, points := self.job.sizes["point"]):
                raise InputError(
                    f"{path} is for {count:,} cells, but there are {points:,} points; give the centres of this mesh"
                )

    def _refuse_overwriting(self) -> None:
        taken = [field.path.name for field in self._fields if os.path.lexists(field.path)]
        if taken and not self.options.overwrite:
            raise InputError(
                f"{self.work.target} already has {' and '.join(taken)}; add --overwrite to replace the cells' values "
                "and keep the boundary conditions"
            )

    def nbytes(self) -> int:
        return super().nbytes() + sum(field.template.stat().st_size for field in self._fields if field.template)

    def begin(self) -> None:
        self.scratch.mkdir()
        job = self.job
        origin = f"{RELEASE}, t = {job.time[0]:.12g} s" + f"; {job.ramp}" * bool(job.ramp)
        for field in self._fields:
            path = self.scratch / field.path.name
            opened = gzip.open(path, "wb", compresslevel=1) if path.suffix == ".gz" else path.open("wb")  # noqa: SIM115
            self._files[field.name] = file = cast(BinaryIO, self._opened.enter_context(opened))
            field.write_head(file)
            file.write(f" // {origin}\nnonuniform List<{field.kind}>\n{job.sizes['point']}\n(".encode())
            file.write(b"\n" * (field.binary is None))

    def write(self, chunk: Chunk, arrays: Arrays) -> None:
        for field in self._fields:
            self._files[field.name].writelines(encode_list_items(arrays[field.name][0], field.binary))

    def finish(self) -> None:
        for field in self._fields:
            self._files[field.name].write(b")\n;")
            field.write_tail(self._files[field.name])
        self.close()
        self._refuse_overwriting()  # minutes may have passed since the first check
        self.work.publish_files(self.scratch)

    def close(self) -> None:
        self._opened.close()

    def report(self) -> str:
        lines = [
            f"{field.path.name} is new, and has zeroGradient on every patch; give it the case's boundary conditions."
            if field.template is None
            else f"{field.path.name} keeps the boundary conditions of {field.template}."
            for field in self._fields
        ]
        if self.job.ramp:
            lines.append("This is the start of the ramp, so there are no waves yet.")
        return "\n".join([*lines, *self.assumptions()])


def _cells_of_mesh(time_folder: Path) -> dict[Path | None, int | None]:
    """The count that the mesh notes in the header of its `owner` file, if the folder is in a case."""
    for folder in (time_folder, time_folder.parent / "constant"):
        if (owner := find_plain_or_zipped(folder / "polyMesh" / "owner")).is_file():
            with name_file_in_errors(owner), open_stream(owner) as stream:
                noted = re.search(r"nCells: ?(\d+)", Scanner(stream).header.get("note", ""))
            return {owner.parent: int(noted[1]) if noted else None}
    return {}


def _copy(source: BinaryIO, target: BinaryIO, count: int) -> None:
    for done in range(0, count, _COPY_BYTES):
        target.write(source.read(min(_COPY_BYTES, count - done)))
