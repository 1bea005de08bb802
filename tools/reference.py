"""Writes docs/reference/ from the docstrings, and from the tables of options, fields and features."""

import ast
import inspect
import textwrap
from collections.abc import Iterable, Iterator
from functools import cached_property
from pathlib import Path

import wavefield as wf
from wavefield import cli
from wavefield.graphics.live.overlay import HELP
from wavefield.options.declaration import flag_of
from wavefield.options.sea import SCENE_OPTIONS, SEA_OPTIONS
from wavefield.options.view import SETTINGS, VIEWS
from wavefield.seas import standard
from wavefield.theory.features import CONSUMERS, FEATURES, Support
from wavefield.theory.fields import FIELDS

ROOT = Path(__file__).parents[1]
NOTICE = "<!-- tools/reference.py writes this page from the source. Change the source, and run it again. -->"

# Each heading, with the modules whose docstrings stand under it.
READ = {
    "Kinds of file": "formats.recognise",
    "Tables": "formats.tables",
    "Tables of spectra": "formats.spectra.typed",
    "Tables of components": "formats.components",
    "Records": "formats.records",
    "Records of pressure": "sources.pressure",
    "Spectra of buoys and models": "formats.spectra",
    "Choosing a record and a site": "formats.spectra.choose",
    "Following many records": "formats.spectra.series",
    "Spectra on a current": "sources.relative",
    "Spectra in NetCDF and xarray": "formats.spectra.conventions",
    "Scenes": "formats.scene",
    "Points": "formats.points",
}
WRITTEN = {
    "Every output": "base.atomic sampling.workspace",
    "Ramps and changing seas": "theory.change",
    "NetCDF and Zarr": "formats.sampled base.netcdf_paths",
    "Zarr stores": "sampling.outputs.zarr_store sampling.cluster",
    "CSV": "sampling.outputs.table",
    "VTK": "sampling.outputs.vtk",
    "npz": "sampling.outputs.npz",
    "Maps": "sampling.outputs.maps",
    "OpenFOAM": "sampling.outputs.openfoam",
    "Boundary data": "sampling.outputs.openfoam.boundary",
    "Initial fields": "sampling.outputs.openfoam.initial",
    "OpenFAST": "formats.exports.openfast",
    "Ready kinematics for SeaState": "sampling.outputs.seastate",
    "MoorDyn": "formats.exports.moordyn",
    "SWD": "formats.swd",
    "Videos": "graphics.film.video",
}
SHOWN = {
    "Every view": "graphics.views",
    **{name.capitalize(): f"graphics.views.{name}" for name in VIEWS},
    "Second order": "graphics.views.bound",
    "A pile": "graphics.views.pile",
    "The lecture panel": "graphics.live.layout graphics.live.dials graphics.live.typed graphics.live.pacing",
    "OpenGL": "graphics.drawing.context",
}
ABOUT_COMMANDS = {"sample": "cli.ranges", "info": "sources.facts", "check": "cli.trials"}


def read_docstrings(modules: str) -> Iterator[str]:
    """Each module's docstring, less its summary. The modules are not imported, since some need OpenGL or an extra."""
    for module in modules.split():
        path = ROOT.joinpath("wavefield", *module.split("."))
        path = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
        yield ast.get_docstring(ast.parse(path.read_text(encoding="utf-8"))).split("\n\n", 1)[-1]


def write_sections(sections: dict[str, str], level: str = "##") -> Iterator[str]:
    for heading, modules in sections.items():
        yield f"{level} {heading}"
        yield from read_docstrings(modules)


def write_table(header: str, rows: Iterable[Iterable[object]]) -> str:
    columns = header.split(", ")
    return "\n".join(f"| {' | '.join(map(str, row))} |" for row in (columns, ["---"] * len(columns), *rows))


def write_call(name: str, function: object) -> str:
    """The signature without its annotations, and with the declared options gathered as the source has them."""
    parameters = inspect.signature(function).parameters
    if "__signature__" in getattr(function, "__dict__", {}):
        own = function.__code__.co_varnames[: function.__code__.co_argcount + function.__code__.co_kwonlyargcount]
        parameters = {key: parameters[key] for key in own}
        rest = function.__code__.co_varnames[len(own)]
        parameters[rest] = inspect.Parameter(rest, inspect.Parameter.VAR_KEYWORD)
    plain = [it.replace(annotation=it.empty) for key, it in parameters.items() if key != "self" and key[0] != "_"]
    call = textwrap.fill(f"{name}{inspect.Signature(plain)}", 80, subsequent_indent="    ")
    return f"```py\n{call}\n```"


def describe(name: str, thing: object, level: str = "##") -> Iterator[str]:
    yield f"{level} {name.removeprefix('wf.')}"
    if callable(thing) and not (inspect.isclass(thing) and issubclass(thing, Exception)) and thing is not wf.Spectrum:
        yield write_call(name, thing)
    yield inspect.getdoc(thing)
    if inspect.ismodule(thing):
        for member in thing.__all__:
            yield from describe(f"{name}.{member}", getattr(thing, member), level + "#")
    elif inspect.isclass(thing):
        members = {key: getattr(thing, key) for key in vars(thing) if key[0] != "_"}
        properties = {key: it for key, it in members.items() if isinstance(it, property | cached_property)}
        if properties:
            rows = ((f"`{key}`", " ".join(it.__doc__.split())) for key, it in properties.items())
            yield write_table("attribute, meaning", rows)
        for key, member in members.items():
            if inspect.isroutine(member) and key not in properties:
                yield from describe(f"{thing.__name__}.{key}", member, level + "#")


def write_python() -> Iterator[str]:
    yield "# Python"
    yield "These are all the public names. The package's other modules may change between releases."
    names = {name: getattr(wf, name) for name in sorted(wf.__all__, key=str.lower)}
    spectra = [name for name, thing in names.items() if inspect.getmodule(thing) is standard]
    yield ", ".join(f"[`{name}`](#{name.lower()})" for name in names)
    for name, thing in names.items():
        if name not in spectra:
            yield from describe(f"wf.{name}", thing)
    yield from write_sections({"Standard spectra": "seas.standard"})
    for name in spectra:
        yield from describe(f"wf.{name}", names[name], "###")


def write_commands() -> Iterator[str]:
    yield "# Commands"
    yield (
        "Every command but `check` takes a preset or a file, and the [options of a sea](options.md#options-of-a-sea).\n"
        "`view` and `render` also take the [settings of a view](options.md#settings-of-a-view)."
    )
    shared = {flag_of(name) for name in (*SEA_OPTIONS, *SETTINGS)}
    for command in cli.COMMANDS:
        app = cli._app()[command]
        yield f"## {command}"
        yield inspect.getdoc(app.default_command).partition("\n\nParameters\n")[0]
        rows = []
        for argument in app.assemble_argument_collection(parse_docstring=True):
            flags, default = [name for name in argument.names if name[0] == "-"], argument.field_info.default
            if flags and argument.show and not (argument.keys and flags[0] in shared):
                text = " ".join(argument.parameter.help.split())
                flags = [flag for flag in flags if default is True or not flag.startswith("--no-")]
                is_stated = isinstance(default, str | float)
                rows.append((", ".join(f"`{flag}`" for flag in flags), text, default if is_stated else ""))
        if rows:
            yield write_table("flag, meaning, default", rows)
        yield from read_docstrings(ABOUT_COMMANDS.get(command, ""))
    yield "## Exit status"
    yield inspect.getdoc(cli.run).partition("\n\n")[2]
    yield from write_sections({"Compiled kernels": "cli.cache"})


def write_options() -> Iterator[str]:
    yield "# Presets, options and fields"
    yield from write_sections({"Presets": "sources.presets"})
    yield "## Options of a sea"
    yield (
        "Each is a keyword of [`wf.load`](python.md#load), which says how they combine, and a flag: `coming_from` is\n"
        "`--coming-from`. A switch also has a form such as `--no-doppler`."
    )
    only = {name: "" if name in SEA_OPTIONS else " Only in a scene." for name in SCENE_OPTIONS}
    yield write_table("option, meaning", ((f"`{name}`", it.help + only[name]) for name, it in SCENE_OPTIONS.items()))
    yield "## Settings of a view"
    yield (
        "Each is a keyword of `wf.view`, `wf.render` and `wf.frames`, a flag, and a key in a scene's `[view]`.\n"
        "Those that you leave out follow the sea. Choosing another view drops a scene's camera and scales."
    )
    rows = (
        (
            f"`{name}`",
            it.help + ("" if it.has_flag else " It has no flag."),
            "all" if set(it.views) == set(VIEWS) else ", ".join(it.views),
            it.scene_version,
        )
        for name, it in SETTINGS.items()
    )
    yield write_table("setting, meaning, views, scene version", rows)
    yield "## Fields"
    yield (
        "`velocity`, `acceleration`, `displacement` and `position` each stand for three of these. The\n"
        "[theory](../theory.md#fields) gives their formulas."
    )
    yield write_table("field, meaning, units", ((f"`{name}`", it.long_name, it.units) for name, it in FIELDS.items()))


def write_files() -> Iterator[str]:
    yield "# Files"
    for heading, sections in ("Reading", READ), ("Writing", WRITTEN):
        yield f"## {heading}"
        yield from write_sections(sections, "###")


def write_views() -> Iterator[str]:
    yield "# Views"
    yield from write_sections(SHOWN)
    yield "## Keys and mouse"
    yield write_table("key, action", ((f"`{keys}`", action) for keys, action in HELP))


def write_features() -> Iterator[str]:
    """Consumers that serve the same features in the same way share a row. Notes are numbered under the table."""
    notes: dict[str, int] = {}
    rows: dict[tuple[str, ...], list[str]] = {}

    def write_cell(support: Support | None) -> str:
        if support is None:
            return "no"
        return f"see {notes.setdefault(support.note, len(notes) + 1)}" if support.note else "yes"

    for consumer in CONSUMERS.values():
        rows.setdefault(tuple(write_cell(consumer.serves.get(name)) for name in FEATURES), []).append(consumer.title)
    yield "# What works with what"
    yield (
        "Each column is a feature that a sea may have, and each row is something that you may ask of that sea. Where\n"
        "the answer is no, wavefield refuses with the reason and the remedy. A sea has a lattice if it tiles and loops."
    )
    yield write_table(", ".join(["", *FEATURES]), (("; ".join(titles), *cells) for cells, titles in rows.items()))
    yield "\n".join(f"{number}. {note}" for note, number in notes.items())


def write_pages() -> dict[Path, str]:
    """Each page's path and text."""
    writers = write_python, write_commands, write_options, write_files, write_views, write_features
    folder = ROOT / "docs" / "reference"
    return {
        folder / f"{write.__name__.removeprefix('write_')}.md": "\n\n".join([NOTICE, *write()]) + "\n"
        for write in writers
    }


if __name__ == "__main__":
    for path, text in write_pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
