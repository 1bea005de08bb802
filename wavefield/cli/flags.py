"""Making a command's flags from declared options."""

from collections.abc import Iterable, Sequence
from dataclasses import make_dataclass
from typing import Annotated, Any, get_args

from cyclopts import Group, Parameter, Token, convert

from wavefield.errors import InputError
from wavefield.options.declaration import Option, flag_of

Flag = tuple[str, Any, Any]  # a name, an annotated type and a default


def convert_without_rounding(kind: Any, tokens: Sequence[Token]) -> Any:
    """Convert a flag's text as cyclopts does, but refuse a fraction that it would round to a whole number."""
    value = convert(kind, tokens)
    if type(value) is int and not set(text := tokens[-1].value.lower()) & set("xob") and float(text) % 1:
        raise InputError(f"it must be a whole number; got {text:.60}")
    return value


def make_flag(option: Option, group: Group) -> Flag:
    """A flag that takes a number, is a switch, or else passes its text on to be read later."""
    is_plain = option.main_type in (float, int, bool) and str not in get_args(option.annotation)
    kind = option.main_type if is_plain else str
    negative = [flag_of(f"no_{option.name}")] if kind is bool else []
    parameter = Parameter(group=group, help=option.help, negative=negative, allow_leading_hyphen=option.signed)
    return option.name, Annotated[kind | None, parameter], None


def make_flag_set(name: str, flags: Iterable[Flag]) -> type:
    """A dataclass whose fields become flags of any command that takes it as an argument."""
    flag_set = make_dataclass(name, flags, frozen=True, kw_only=True)
    flag_set.__module__ = __name__  # cyclopts does not look inside a class of the standard library
    return Parameter(name="*")(flag_set)
