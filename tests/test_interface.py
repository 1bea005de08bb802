"""What has been released stays. Run this file as a program to record new names after adding them."""

import dataclasses
import inspect
from pathlib import Path

import wavefield as wf
from wavefield.cli import COMMANDS, _app
from wavefield.options.view import ViewSettings

RELEASED = Path(__file__).parent / "stored_files" / "interface.txt"


def described(name, thing):
    yield name
    if inspect.isfunction(thing) or inspect.ismethod(thing):
        for parameter in inspect.signature(thing).parameters.values():
            if parameter.name != "self" and parameter.kind is not parameter.VAR_KEYWORD:
                default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
                yield f"{name}({parameter.name}{default})"
    elif inspect.ismodule(thing):
        for member in thing.__all__:
            yield from described(f"{name}.{member}", getattr(thing, member))
    elif inspect.isclass(thing) and not issubclass(thing, Exception):
        fields = [field.name for field in dataclasses.fields(thing)] if dataclasses.is_dataclass(thing) else []
        for member in {*vars(thing), *fields}:
            if not member.startswith("_"):
                yield from described(f"{name}.{member}", getattr(thing, member, None))


def interface():
    names = {*described("wf", wf), *(f"setting {field.name}" for field in dataclasses.fields(ViewSettings))}
    for command in COMMANDS:
        arguments = _app()[command].assemble_argument_collection()
        names |= {f"{command} {flag}" for argument in arguments for flag in argument.names if flag.startswith("-")}
    return names


def test_every_released_name_argument_default_and_flag_is_still_there():
    released = set(RELEASED.read_text(encoding="utf-8").splitlines())
    assert len(released) > 300
    assert released - interface() == set()


if __name__ == "__main__":
    RELEASED.write_text("".join(f"{name}\n" for name in sorted(interface())), encoding="utf-8")
