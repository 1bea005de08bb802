"""What users stored with a release still opens whole, and each preset is still the same sea."""

import json

import numpy as np
import pytest
import xarray as xr
from support import STORED, assert_matches

import wavefield as wf
from wavefield.formats.load import open_source
from wavefield.options.view import Keyframe
from wavefield.sources.presets import presets
from wavefield.theory.features import features_of

# Components, depth, density, and η at two places at two times.
PRESETS = {
    "sea": (1024, 35, 1025, [-0.39130037, 0.773700033, -0.137705618, 0.51674155]),
    "regular": (1, 25, 1025, [0.935234703, -1.394029122, -1.351453302, 1.496257098]),
    "swell": (1024, 80, 1025, [0.404259255, 0.08440786, -0.196764151, 0.616174517]),
    "storm": (1024, 150, 1025, [5.548583198, 3.441925785, 4.539173118, 3.846560203]),
    "crossing": (1024, 50, 1025, [0.78791268, 0.623185575, -0.755746801, -0.287575513]),
    "shallow": (1024, 5, 1025, [-0.362796338, 0.334099209, 0.418802036, -0.043823523]),
    "standing": (2, 20, 1025, [0.935234703, -0.84817632, -1.351453302, 1.225650293]),
    "focused": (1024, 30, 1025, [2.5, -1.204734229, 0.005331405, 0.016331525]),
    "group": (2, np.inf, 1025, [0.9124242, -0.94061023, 0.242292924, -0.60634885]),
    "flume": (1024, 0.6, 1000, [-0.017444396, 0.007966872, 0.012226723, 0.014653672]),
    "beach": (1024, 8, 1025, [0.505468985, -0.464234898, -0.186101633, 0.112290637]),
    "splash": (12492, 3, 1025, [-0.000219631, -0.000002518, -0.009294522, -0.00291905]),
}
CHANGING_ON_A_BED = (12, 12, 1025, [-0.021220502, -0.09344138, -0.100600531, 0.018899493])
FLIGHT = (Keyframe(0, (("eye", (-60, 10, 12)),)), Keyframe(6, (("eye", (-20, 0, 30)), ("look", (0, -25, 3)))))
# The same for scenes that a release wrote, with the view settings that differ from the defaults.
SCENES = {
    "scene_v2.toml": (
        (64, 50, 1025, [-0.851391274, -1.029797876, 1.338859015, 0.513619833]),
        {"view": "cloud", "centre": (10, -5), "particles": 2000, "colour": "pressure", "dye": True, "envelope": True}
        | {"parts": False, "sky": "sunset", "sun": (40, 12), "buoy": False},
    ),
    "crest_scene_v3.toml": ((64, 35, 1025, [0.327717281, 0.928683362, 0.347523393, -0.237594025]), {"view": "ocean"}),
    "lattice_scene_v3.toml": ((6, 35, 1025, [-1.030290287, -0.119006703, 0.352258823, 0.263020952]), {"pile": 4}),
    "steep_scene_v4.toml": (
        (1, 20, 1025, [-1.612641994, -2.385273913, -2.335257737, -1.796876648]),
        {"view": "section", "background": "light"}
        | {"keyframes": (Keyframe(0, (("zoom", 1),)), Keyframe(8, (("zoom", 2),)))},
    ),
    "wall_scene_v4.toml": (
        (32, 60, 1025, [-0.385725886, -1.460169035, 0.850804063, -1.391988506]),
        {"view": "ocean", "eye": (-60, 10, 12), "look": (5, -8, 0), "fov": 50, "keyframes": FLIGHT},
    ),
    "slope_scene_v4.toml": ((1, 12, 1025, [-0.375, -0.668021242, -0.704769466, -0.28838348]), {}),
    "changing_scene_v4.toml": (CHANGING_ON_A_BED, {}),
    "history_scene_v4.toml": (CHANGING_ON_A_BED, {}),
}
GRID = {"x": [0, 2, 4], "y": [0, 5], "z": [0, -3], "time": [0, 1.5]}
FIELDS = ["eta", "u", "total_pressure"]


def assert_is_the_sea(sea, recorded):
    """If this fails, mend the code and leave the numbers alone."""
    eta = wf.reference.probe(sea, [[0, 0, 0], [31, -17, 0]], time=[6.0, 500.0]).eta
    assert (len(sea), sea.depth, sea.density) == recorded[:3]
    np.testing.assert_allclose(eta.values.ravel(), recorded[3], rtol=0, atol=1e-7)


@pytest.mark.parametrize("name", presets())
def test_a_preset_is_the_same_sea_in_every_release(name):
    assert_is_the_sea(wf.load(name), PRESETS[name])


@pytest.mark.parametrize("name", SCENES)
def test_a_scene_of_version_2_or_later_opens_whole(name):
    source, (sea, settings) = open_source(STORED / name), SCENES[name]
    assert_is_the_sea(source.sea, sea)
    assert source.view == type(source.view)(**settings)


def opened(path):
    if path.suffix != ".npz":
        return xr.load_dataset(path, engine={".nc": "netcdf4", ".zarr": "zarr"}[path.suffix])
    with np.load(path) as arrays:
        attributes = json.loads(str(arrays["attributes"]))
        labels = attributes.pop("variables")
        names = [name for name in labels if not name.startswith("sea_")]
        variables = {name: (labels[name].pop("dimensions"), arrays[name], labels[name]) for name in names}
    return xr.Dataset(variables, attrs=attributes)


@pytest.mark.parametrize("suffix", [".nc", ".zarr", ".npz"])
def test_a_sampled_file_of_version_1_opens_whole(suffix):
    path = STORED / f"sampled_v1{suffix}"
    sea, stored = wf.load(path), opened(path)
    assert sea == wf.load(STORED / "components_v1.csv")
    assert stored.attrs["wavefield_format_version"] == 1
    assert {axis: stored[axis].values.tolist() for axis in GRID} == GRID
    assert [stored[name].units for name in FIELDS] == ["m", "m s-1", "Pa"]
    assert_matches(sea, stored[FIELDS], wf.reference.sample(sea, **GRID, fields=FIELDS))


@pytest.mark.parametrize(
    ("name", "scene"),
    [
        *((f"sampled_v3{suffix}", "history_scene_v4.toml") for suffix in (".nc", ".zarr", ".npz")),
        ("steep_sampled_v3.npz", "steep_scene_v4.toml"),
        ("wall_sampled_v3.npz", "wall_scene_v4.toml"),
    ],
)
def test_a_sampled_file_of_version_3_opens_whole(name, scene):
    sea, stored = wf.load(STORED / name), opened(STORED / name)
    assert stored.attrs["wavefield_format_version"] == 3
    assert_is_the_sea(sea, SCENES[scene][0])
    assert features_of(sea) == features_of(wf.load(STORED / scene))
    expected = wf.reference.sample(sea, **{axis: stored[axis].values for axis in GRID}, fields=["eta", "u"])
    for field in expected:
        np.testing.assert_allclose(stored[field], expected[field], rtol=0, atol=1e-5)  # and NaN in the same places
    if sea.bed:
        assert sea == wf.load(STORED / scene)
        assert stored.attrs["wavefield_start"] == "2024-01-05T06:00:00Z"
        np.testing.assert_allclose(stored["depth"], [12, 4.5, -4 / 7])
