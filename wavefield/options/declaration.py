"""How an option is declared: as `name: Annotated[type, Option(...)]` in a TypedDict.

Editors and type checkers read the TypedDict. Everything else reads the same declarations through `read_options`.
"""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, Literal, TypeVar, get_args, get_origin

import numpy as np

from wavefield.base import checks
from wavefield.errors import InputError

Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True)
class Option:
    """One option, which is a keyword in Python, a flag on the command line and a key in a scene."""

    help: str
    _: KW_ONLY
    bounds: Mapping[str, Any] = field(default_factory=dict)  # on a number, as `checks.number` takes them
    count: int | None = None  # of the numbers in a value such as x,y
    signed: bool = False  # whether a flag's text may begin with a minus sign, as in -33.9,18.4
    # `read_options` fills these in from the annotation.
    name: str = ""
    annotation: Any = None

    @property
    def main_type(self) -> Any:
        """The first of the types that the keyword takes."""
        return get_args(self.annotation)[0]

    @property
    def count_in_words(self) -> str:
        return {2: "two", 3: "three"}.get(self.count or 0, str(self.count))

    def check(self, value: object, label: str | None = None) -> Any:
        """Return the value as its main type, or raise an InputError that calls it `label` or by the option's name."""
        label = label or self.name
        if self.count:
            numbers = checks.numbers(label, value, **self.bounds)
            if numbers.shape != (self.count,):
                raise InputError(f"{label} must be {self.count_in_words} numbers; got {value!r:.60}")
            return tuple(numbers.tolist())
        if self.main_type is float:
            return checks.number(label, value, **self.bounds)
        if self.main_type is int:
            return checks.whole_number(label, value, **self.bounds)
        if self.main_type is bool:
            if not isinstance(value, bool | np.bool_):
                raise InputError(f"{label} must be true or false; got {value!r:.60}")
            return bool(value)
        if get_origin(self.main_type) is Literal:
            return checks.choice(label, value, get_args(self.main_type))
        return value


def read_options(keywords: type) -> dict[str, Any]:
    """The options that a TypedDict declares, by name and in order."""
    declarations = {name: get_args(annotated) for name, annotated in keywords.__annotations__.items()}
    return {name: replace(option, name=name, annotation=kind) for name, (kind, option) in declarations.items()}


def flag_of(name: str) -> str:
    """An option's name as it is typed on the command line."""
    return "--" + name.replace("_", "-")


def list_in_signature(options: Mapping[str, Option]) -> Callable[[Function], Function]:
    """Decorate a function that takes these options as `**keywords`, so that `help` shows each by name."""

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        *named, _ = signature.parameters.values()
        keywords = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=option.annotation)
            for name, option in options.items()
        ]
        function.__signature__ = signature.replace(parameters=named + keywords)  # type: ignore[attr-defined]
        return function

    return decorate
