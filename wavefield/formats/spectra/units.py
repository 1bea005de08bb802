"""Reading a `units` attribute, however it is spelled: m2 s rad-1, m^2/Hz/deg, (meter * meter)/Hz."""

import math
import re
from collections import Counter

_METRES = {"m": 1.0, "cm": 0.01, "mm": 0.001, "ft": 0.3048}
_SPELLINGS = {
    "cm": "centimet(?:er|re)s?|cm",
    "mm": "millimet(?:er|re)s?|mm",
    "m": "met(?:er|re)s?|m",
    "ft": "feet|foot|ft",
    "s": "seconds?|sec|s",
    "hz": "hertz|hz",
    "rad": "radians?|rad",
    "deg": "degrees?|degr?|°",
    "other": "[hk]?pa|[dm]?bar|kg|j|w",
}
_WORDS = "|".join(f"(?P<{name}>{spelling})" for name, spelling in _SPELLINGS.items())
_TOKEN = re.compile(rf"(?:{_WORDS}|(?P<close>\)))(?P<power>-?\d)?|(?P<open>\()|(?P<per>/|per)|[\s.*·]|(?P<unknown>.)")
_SUPERSCRIPTS = str.maketrans("⁻¹²³⁴", "-1234", "^{}")
_LONGEST = 100


def unit_powers(units: str) -> Counter[str]:
    """The power of each unit, by its short name. Empty if there are no units, or they are not understood."""
    text = re.sub(r"^log10|\+ *1e-12|\*\*", "", units[:_LONGEST].lower().strip()).replace(" squared", "2")
    groups: list[tuple[Counter[str], int]] = [(Counter(), 1)]  # each open bracket's units, and the sign before it
    sign = 1
    for token in _TOKEN.finditer(text.translate(_SUPERSCRIPTS)):
        if token["unknown"] or (token["close"] and len(groups) == 1):
            return Counter()
        if token["per"]:
            sign = -1
        elif token["open"]:
            groups.append((Counter(), sign))
            sign = 1
        elif (factor := Counter(name for name in _SPELLINGS if token[name])) or token["close"]:
            if token["close"]:
                factor, sign = groups.pop()
            groups[-1][0].update({name: sign * int(token["power"] or 1) * n for name, n in factor.items()})
            sign = 1
    return groups[0][0]


def lacks_its_slash(unit: Counter[str]) -> bool:
    """Whether it is "m2 Hz", as IMOS writes m²/Hz."""
    return unit["hz"] == 1 and not unit["s"]


def is_variance_density(unit: Counter[str]) -> bool:
    """Whether it is an area for a unit of frequency, with or without angles."""
    per_frequency = unit["s"] - unit["hz"] == 1 or lacks_its_slash(unit)
    return sum(unit[length] for length in _METRES) == 2 and per_frequency and not unit["other"]


def factor_to_metres(unit: Counter[str]) -> float:
    """The factor that puts its lengths in metres."""
    return math.prod(metres ** unit[length] for length, metres in _METRES.items())
