"""Finding a site by its index, its name or its position."""

import re

import numpy as np

from wavefield.base.checks import Floats
from wavefield.errors import InputError
from wavefield.formats.spectra.archive import Archive

_EARTH_RADIUS = 6.371e6
# A position takes the nearest site if that is within this many metres, or within the spacing of the sites.
_NEAR = 1e5
_COORDINATE = r"([+-]?\d+\.?\d*(?:e[+-]?\d+)?)\s*°?\s*([nsew]?)"


def site_index(archive: Archive, asked: object) -> tuple[int, str]:
    """The site, and a remark on the choice. A whole number is an index if there is one, and otherwise a name."""
    text = (",".join(map(str, asked)) if isinstance(asked, tuple | list | np.ndarray) else str(asked)).strip().lower()
    if re.fullmatch(r"[+-]?\d{1,9}", text) and -archive.sites <= int(text) < archive.sites:
        return int(text) % archive.sites, ""
    names = [name.lower() for name in archive.names or ()]
    if text in names:
        return names.index(text), ""
    pair = re.fullmatch(rf"\(?{_COORDINATE}(?:\s*[,;/]\s*|\s+|(?<=[nsew])){_COORDINATE}\)?", text)
    if pair and archive.positions is not None and np.isfinite(archive.positions).all(axis=1).any():
        position = [float(pair[n]) * (-1 if pair[n + 1] in ("s", "w") else 1) for n in (1, 3)]
        return _nearest_site(archive, archive.positions, position[::-1] if pair[2] in ("e", "w") else position)
    listed = "; ".join(site_label(archive, index) for index in range(min(archive.sites, 6)))
    more = f"; and so on to site {archive.sites - 1}" if archive.sites > 6 else ""
    raise InputError(f"there is no site {text!r:.40}; it has {listed}{more}")


def site_label(archive: Archive, index: int) -> str:
    details = [f"named {archive.names[index]}"] if archive.names else []
    if archive.positions is not None and np.isfinite(archive.positions[index]).all():
        first, second = archive.positions[index].tolist()
        if archive.spherical:
            east = (second + 180) % 360 - 180
            details.append(f"{abs(first):.6g}° {'NS'[first < 0]} {abs(east):.6g}° {'EW'[east < 0]}")
        else:
            details.append(f"x {first:.10g}, y {second:.10g}")
    return f"site {index}" + (f" ({', '.join(details)})" if details else "")


def _nearest_site(archive: Archive, positions: Floats, position: list[float]) -> tuple[int, str]:
    if not np.isfinite(position).all() or (archive.spherical and abs(position[0]) > 90):
        raise InputError(f"a site's position is latitude,longitude, with a latitude within ±90; got {position[0]:g}")
    distances = _distances(positions, np.array(position), archive.spherical)
    index = int(np.nanargmin(distances))
    neighbours = _distances(positions, positions[index], archive.spherical)
    spacing = min(neighbours[neighbours > 1], default=0.0)
    if distances[index] > max(_NEAR, spacing):
        raise InputError(
            f"no site is near {position[0]:g},{position[1]:g}: the nearest is {site_label(archive, index)}, "
            f"{distances[index] / 1000:,.0f} km away" + "; give latitude first" * archive.spherical
        )
    return index, f", {distances[index] / 1000:.4g} km from the position given" * bool(distances[index] > 10)


def _distances(positions: Floats, position: Floats, spherical: bool) -> Floats:
    if not spherical:
        return np.hypot(*(positions - position).T)
    (north, east), (to_north, to_east) = np.radians(positions).T, np.radians(position)
    half = np.sin((north - to_north) / 2) ** 2 + np.cos(north) * np.cos(to_north) * np.sin((east - to_east) / 2) ** 2
    return 2 * _EARTH_RADIUS * np.arcsin(np.sqrt(np.clip(half, 0, 1)))
