"""The flags that `view` and `render` share."""

import re
from dataclasses import asdict, dataclass
from typing import Annotated, Any

from cyclopts import Group, Parameter

from wavefield.errors import InputError
from wavefield.view_settings import VIEWS

_PICTURE = Group("Picture (these override a scene file)", sort_key=5)


def _flag(text: str, **options: Any) -> Parameter:
    return Parameter(group=_PICTURE, help=text, **options)


def _switch(name: str, text: str) -> Parameter:
    return _flag(text, negative=f"--no-{name}")


@Parameter(name="*")
@dataclass(frozen=True, kw_only=True)
class PictureOptions:
    view: Annotated[str | None, _flag(f"{VIEWS[0]} (the default), {', '.join(VIEWS[1:-1])} or {VIEWS[-1]}.")] = None
    size: Annotated[str, _flag("Width and height, in pixels.")] = "1280x720"
    title: Annotated[str | None, _flag("The heading in the picture; the sea's name unless given.")] = None
    time: Annotated[float | None, _flag("The sea's time in the first frame, in s.")] = None
    azimuth: Annotated[float | None, _flag("Where the camera stands: degrees counter-clockwise from +x.")] = None
    elevation: Annotated[float | None, _flag("How steeply the camera looks down, in degrees.")] = None
    zoom: Annotated[float | None, _flag("Above 1 is closer.")] = None
    span: Annotated[float | None, _flag("The length of water shown, in m.")] = None
    floor: Annotated[float | None, _flag("The depth of water shown, in m.")] = None
    exaggeration: Annotated[float | None, _flag("Of the waves and orbits; 1 is true scale.")] = None
    probe: Annotated[str | None, _flag("X,Y of the probe, in m.", allow_leading_hyphen=True)] = None
    body: Annotated[str | None, _flag("HALF_BEAM,DRAFT of a floating section, in m.")] = None
    pressure: Annotated[bool | None, _switch("pressure", "Colour the water by dynamic pressure.")] = None
    orbits: Annotated[bool | None, _switch("orbits", "Show particles on their orbits.")] = None
    arrows: Annotated[bool | None, _switch("arrows", "Show velocity arrows.")] = None
    drift: Annotated[bool | None, _switch("drift", "Let particles move with the Stokes drift and current.")] = None
    labels: Annotated[bool | None, _switch("labels", "Show the title, figures, scales and panel.")] = None
    centre: Annotated[str | None, _flag("X,Y of the middle of the view, in m.", allow_leading_hyphen=True)] = None
    particles: Annotated[int | None, _flag("How many in the cloud: 50,000 unless given, a million at most.")] = None
    colour: Annotated[str | None, _flag("What the cloud's colours show: speed or pressure.")] = None
    dye: Annotated[bool | None, _switch("dye", "Mark sheets of water in the cloud.")] = None
    envelope: Annotated[bool | None, _switch("envelope", "Draw the envelope in the section, with c and c_g.")] = None
    parts: Annotated[bool | None, _switch("parts", "Draw the strongest components above the section.")] = None
    sky: Annotated[str | None, _flag("noon, sunset or overcast; it follows the sea unless given.")] = None
    sun: Annotated[str | None, _flag("AZIMUTH,ELEVATION of the sun, in degrees.", allow_leading_hyphen=True)] = None
    buoy: Annotated[bool | None, _switch("buoy", "Float a buoy of known size in the ocean.")] = None
    pile: Annotated[float | None, _flag("The radius, in m, of a pile at the centre that scatters the waves.")] = None


def picture_arguments(options: PictureOptions | None, **words: str | None) -> dict[str, Any]:
    """Keywords for `wavefield.view` and `wavefield.render`, which check the `words`."""
    given = asdict(options or PictureOptions())
    size = given["size"]
    if not (sides := re.fullmatch(r"\s*(\d{1,9})\s*[xX×,]\s*(\d{1,9})\s*", size)):
        raise InputError(f"--size must be a width and a height in pixels, such as 1280x720; got {size!r}")
    for name in ("probe", "body", "centre", "sun"):
        try:
            given[name] = None if given[name] is None else [float(part) for part in given[name].split(",")]
        except ValueError:
            raise InputError(f"--{name} must be two numbers with a comma between; got {given[name]!r}") from None
    return given | words | {"size": (int(sides[1]), int(sides[2]))}
