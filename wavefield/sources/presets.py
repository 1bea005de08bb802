"""Seas that look good at once. All stay within linear theory, and all but the splash travel roughly along +x.

| name | sea | depth |
|---|---|---|
| `sea` (the default) | JONSWAP, Hs 3 m, Tp 8 s, spread 25° | 35 m |
| `regular` | one wave, 3 m at 7 s | 25 m |
| `swell` | a narrow peak, Hs 3 m, Tp 13 s, spread 8° | 80 m |
| `storm` | JONSWAP, Hs 15 m, Tp 15.5 s, γ 2.5, spread 25° | 150 m |
| `crossing` | a wind sea (2 m, 6.5 s, heading 40°) over a swell (2.2 m, 12 s, heading −30°) | 50 m |
| `shallow` | TMA, Hs 0.9 m, Tp 7 s, spread 12° | 5 m |
| `standing` | two opposed waves, each 1.5 m at 7 s | 20 m |
| `focused` | a group with a 2.5 m crest at the origin at 6 s, Tp 7 s, spread 15° | 30 m |
| `group` | two waves, each 1 m, at 5.6 and 6.4 s, shown with their envelope | deep |
| `flume` | long-crested JONSWAP, Hs 5 cm, Tp 1.1 s, in fresh water | 0.6 m |
| `beach` | a swell, Hs 1.4 m, Tp 9 s, heading −40°, spread 4°, on a slope of 1/40 | 8 m to the shore |
| `splash` | rings from a hump 0.6 m high, shown from t = 11 s; it recurs every 72 m with alternating sign | 3 m |

A file with a preset's name is read in its place.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from functools import cache

import numpy as np

from wavefield.options.view import ViewSettings
from wavefield.seas.sea import Sea
from wavefield.seas.surface import standing_waves
from wavefield.sources.conditions import Conditions
from wavefield.sources.recipe import FocusedGroup, Formula, Recipe
from wavefield.theory.dispersion import GRAVITY

DEFAULT_PRESET = "sea"


def _jonswap(**parameters: float) -> Formula:
    return Formula("jonswap", parameters)


def _regular_wave(height: float, period: float, heading: float = 0.0) -> Sea:
    return Sea.regular(height=height, period=period, heading=heading)


@cache
def _splash() -> Recipe:
    """A hump in a moat that holds as much water. With no net volume, it makes few of the long waves that come round."""
    height, radius, depth = 0.6, 0.8, 3.0  # m
    axis = np.linspace(-36, 36, 181)
    spread = (axis**2 + axis[:, None] ** 2) / (2 * radius**2)
    waves = standing_waves(axis, axis, height * (1 - spread) * np.exp(-spread), padding=1, tolerance=2e-3)
    return Recipe(
        name="splash",
        waves=(Sea(**waves.components(depth, GRAVITY), depth=depth),),
        shaped=True,
        water={"depth": depth},
        view=ViewSettings(time=11.0, span=40, floor=depth, exaggeration=12),
    )


class _Presets(Mapping[str, Recipe]):
    """Recipes by name. One that takes time to make is listed as its maker, and made when it is asked for."""

    def __init__(self, recipes: Mapping[str, Recipe | Callable[[], Recipe]]) -> None:
        self._recipes = recipes

    def __getitem__(self, name: str) -> Recipe:
        recipe = self._recipes[name]
        return recipe() if callable(recipe) else recipe

    def __iter__(self) -> Iterator[str]:
        return iter(self._recipes)

    def __len__(self) -> int:
        return len(self._recipes)


def presets() -> Mapping[str, Recipe]:
    swell = Formula("swell", {"hs": 2.2, "tp": 12, "heading": -30, "spread": 8})
    surf = Formula("tma", {"hs": 0.9, "tp": 7, "spread": 12})
    oblique = Formula("swell", {"hs": 1.4, "tp": 9, "heading": -40, "spread": 4})
    group = FocusedGroup(_jonswap(hs=1, tp=7, spread=15), {"crest": 2.5, "time": 6.0})
    explained = ViewSettings(view="section", envelope=True, parts=True)
    recipes = (
        Recipe(name="sea", spectra=(_jonswap(hs=3, tp=8, spread=25),), water={"depth": 35}),
        Recipe(name="regular", waves=(_regular_wave(3, 7),), water={"depth": 25}),
        Recipe(name="swell", spectra=(Formula("swell", {"hs": 3, "tp": 13, "spread": 8}),), water={"depth": 80}),
        Recipe(name="storm", spectra=(_jonswap(hs=15, tp=15.5, gamma=2.5, spread=25),), water={"depth": 150}),
        Recipe(name="crossing", spectra=(_jonswap(hs=2, tp=6.5, heading=40, spread=18), swell), water={"depth": 50}),
        Recipe(name="shallow", spectra=(surf,), water={"depth": 5}),
        Recipe(name="standing", waves=(_regular_wave(1.5, 7), _regular_wave(1.5, 7, heading=180)), water={"depth": 20}),
        Recipe(name="focused", groups=(group,), water={"depth": 30}),
        Recipe(
            name="group",
            waves=(_regular_wave(1, 5.6), _regular_wave(1, 6.4)),
            water={"depth": math.inf},
            view=explained,
        ),
        Recipe(name="flume", spectra=(_jonswap(hs=0.05, tp=1.1),), water={"depth": 0.6, "density": 1000}),
        Recipe(
            name="beach",
            spectra=(oblique,),
            water={"depth": 8},
            conditions=Conditions(slope=1 / 40),
            drawing={"seed": 122},  # which opens on a set of large waves
        ),
    )
    return _Presets({**{recipe.name: recipe for recipe in recipes}, "splash": _splash})


def recipe_from_options(options: dict[str, object]) -> Recipe:
    """The recipe to use when no preset or file is named. If the options are not a whole sea, they change a preset."""
    deep = {"depth": "assumed deep water; set another depth with --depth"}
    if "height" in options and "period" in options:
        return Recipe(name="regular wave", waves=(_regular_wave(1, 2 * math.pi),), assumed=deep)
    if "hs" in options and "tp" in options:
        long_crested = {"spread": "assumed long-crested waves; spread them with --spread"}
        return Recipe(name="JONSWAP sea", spectra=(_jonswap(),), assumed=deep | long_crested)
    return presets()["regular" if "height" in options or "period" in options else DEFAULT_PRESET]
