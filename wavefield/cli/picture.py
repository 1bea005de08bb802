"""The flags that `view` and `render` share."""

import re
from dataclasses import asdict
from typing import Annotated, Any

from cyclopts import Group, Parameter

from wavefield.cli.flags import make_flag, make_flag_set
from wavefield.errors import InputError
from wavefield.options.declaration import Option, flag_of
from wavefield.options.view import SETTINGS

_PICTURE = Group("Picture (these override a scene file)", sort_key=5)
_SIZE = Parameter(group=_PICTURE, help="Width and height, in pixels.")
_TITLE = Parameter(group=_PICTURE, help="The heading in the picture; the sea's name unless given.")
_VIEW, *_OTHER_SETTINGS = (make_flag(setting, _PICTURE) for setting in SETTINGS.values() if setting.has_flag)

PictureOptions: Any = make_flag_set(
    "PictureOptions",
    [
        _VIEW,
        ("size", Annotated[str, _SIZE], "1280x720"),
        ("title", Annotated[str | None, _TITLE], None),
        *_OTHER_SETTINGS,
    ],
)


def picture_arguments(options: PictureOptions | None, **words: str | None) -> dict[str, Any]:
    """Keywords for `wavefield.view` and `wavefield.render`, which check the `words`."""
    given = asdict(options or PictureOptions())
    given["size"] = _parse_size(given["size"])
    for name, setting in SETTINGS.items():
        if setting.count and given.get(name) is not None:
            given[name] = _parse_numbers(setting, given[name])
    return given | words


def _parse_size(text: str) -> tuple[int, int]:
    if not (sides := re.fullmatch(r"\s*(\d{1,9})\s*[xX×,]\s*(\d{1,9})\s*", text)):
        raise InputError(f"--size must be a width and a height in pixels, such as 1280x720; got {text!r}")
    return int(sides[1]), int(sides[2])


def _parse_numbers(option: Option, text: str) -> list[float]:
    try:
        return [float(part) for part in text.split(",")]
    except ValueError:
        raise InputError(
            f"{flag_of(option.name)} must be {option.count_in_words} numbers with a comma between; got {text!r}"
        ) from None
