"""Every feature of a sea with every consumer: it is refused, or it agrees with the oracle."""

import json
import re
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import get_args

import numpy as np
import pytest
import xarray as xr
from PIL import Image
from support import assert_matches, quietly

import wavefield as wf
from wavefield.diffraction import reference as pile_oracle
from wavefield.formats.exports.exported import UNCHANGED
from wavefield.graphics.views import ripples
from wavefield.graphics.views.choice import make_view
from wavefield.options.view import ViewSettings
from wavefield.sampling.flags import Flags
from wavefield.sampling.write import OUTPUTS, write_job
from wavefield.seas.adjust import loop_sea, turn_sea
from wavefield.seas.derive import select_components
from wavefield.seas.tile import tile_sea
from wavefield.theory import features
from wavefield.theory.change import History
from wavefield.theory.features import CONSUMERS, FEATURES, ConsumerName, check_features, features_of

pytestmark = pytest.mark.filterwarnings("ignore::wavefield.ValidityWarning")

# Long-crested and repeating in 60 s, so that every export can hold it exactly.
WAVES = {"amplitude": [0.5, 0.7, 0.4], "omega": np.array([7, 9, 10]) * np.pi / 30, "phase": [10, 130, 250]}
PLAIN = quietly(lambda: wf.Sea.from_components(**WAVES, depth=20))
CURRENT = wf.Current(0.8, heading=30, profile="power")
SEAS = {
    "current": replace(PLAIN, current=CURRENT, doppler=False),
    "Doppler shift": replace(PLAIN, current=CURRENT),
    "second order": replace(PLAIN, order=2, pair_cutoff=np.inf),
    "lattice": replace(PLAIN, lattice=400),
    "steep": quietly(lambda: wf.Sea.regular(height=5, period=7.5, depth=20, phase=40).steep()),
    "wall": replace(PLAIN, amplitude=PLAIN.amplitude / 1.6).with_wall(95, 0.6),
    "bed": PLAIN.with_bed(wf.Bed([-100, 200], [20, 14])),
    "changing": replace(PLAIN, _history=History(np.array([0, 20.0]), np.array([[1, 0, 0.2], [0.1, 1, 1]]))),
}
TIME = 7.0
AXES = {
    "x": np.arange(-30, 31, 15.0),
    "y": np.array([-15, 0, 15.0]),
    "z": np.array([-9, -4.0]),
    "time": np.array([TIME]),
}
POINTS = np.array([[40, -9, -4], [-25, 3, -9], [5, 20, -15.0]])
FIELDS = ["eta", "u", "w", "dynamic_pressure"]
SPAN, DRAWN_ERROR = 100, 0.015  # m; textures are good to about 1 % of the waves


def oracle(sea, x, y, field="eta", time=TIME):
    x, y = np.broadcast_arrays(np.ravel(x), np.ravel(y))
    return wf.reference.probe(sea, np.column_stack([x, y, 0 * x]), time=time, fields=field)[field].values


def at_points(sea):
    return wf.reference.probe(sea, POINTS, time=TIME, fields=FIELDS)


def try_sample(sea):
    assert_matches(sea, wf.sample(sea, **AXES, fields=FIELDS), wf.reference.sample(sea, **AXES, fields=FIELDS))
    assert_matches(sea, wf.probe(sea, POINTS, time=TIME, fields=FIELDS), at_points(sea))
    stepped = wf.evaluator(sea, points=POINTS, fields=FIELDS)(TIME)
    assert_matches(sea, {name: stepped[name] for name in FIELDS}, at_points(sea))


def try_probe(fields, sea, **options):
    assert_matches(
        sea, *(engine.probe(sea, POINTS, time=TIME, fields=fields, **options) for engine in (wf, wf.reference))
    )


def try_as_jax(sea, **changes):
    got = wf.as_jax(sea, fields=FIELDS)(*POINTS.T, TIME, **changes)
    assert_matches(sea, {name: got[name] for name in FIELDS}, at_points(replace(sea, **changes)))


def try_cylinder(sea):
    got = wf.Cylinder(4, x=20).eta(sea, x=AXES["x"], y=AXES["y"], time=[TIME])
    np.testing.assert_allclose(got, pile_oracle.eta(sea, 4, (20, 0), AXES["x"], AXES["y"], TIME), atol=2e-4)


def heave(sea, x):
    """The oracle's surface, with each wave changed by the transfer function of a section."""
    gain = wf.FloatingSection(half_beam=4, draft=2).transfer(sea.omega, depth=sea.depth)
    return oracle(replace(sea, amplitude=sea.amplitude * abs(gain), phase=sea.phase + np.angle(gain, deg=True)), x, 0)


def try_floating_section(sea):
    motion = wf.FloatingSection(half_beam=4, draft=2).motion(sea, time=[TIME], x=40)
    np.testing.assert_allclose([motion.eta, motion.heave], [oracle(sea, 40, 0), heave(sea, 40)], atol=1e-9)


def draw(sea, view, **settings):
    """The layers of a picture at true scale, about a centre where a wrong wavelength shows."""
    settings = ViewSettings(view=view, time=TIME, centre=(40, 0), span=SPAN, exaggeration=1, orbits=False, **settings)
    picture = make_view(sea, settings, "", 0.3).picture(settings, (1280, 720))
    words = {label[0].text for sketch in picture.sketches for label in sketch.labels}
    assert ("current 0.8 m/s to 30°" in words, "second order" in words) == (bool(sea.current), sea.order == 2)
    assert ("stream function" in words) == sea.is_steep
    return picture.layers


def layer_with(layers, shader):
    return next(layer for layer in layers if shader in layer.shaders)


def assert_drawn(sea, heights, x, y):
    np.testing.assert_allclose(heights, oracle(sea, 40 + x, y), atol=DRAWN_ERROR)


def try_walls(view, sea):
    walls = layer_with(draw(sea, view), "wall.frag").attributes
    x, y, _ = SPAN * walls["a_position"][3::14].T
    assert_drawn(sea, SPAN * walls["a_wall"][3::14, 0], x, y)


def assert_rides(sea, rest_x, rest_y, height):
    """A linear sea's particles have their own rise. At second order they lie on the surface where they have moved."""
    if sea.order == 1:
        np.testing.assert_allclose(height, oracle(sea, 40 + rest_x, rest_y, "displacement_z"), atol=DRAWN_ERROR)
    else:
        assert_drawn(sea, height, rest_x + oracle(sea, 40 + rest_x, rest_y, "displacement_x"), rest_y)


def try_cloud(sea):
    layers = draw(sea, "cloud", particles=100, floor=33)
    dots, top = (
        layer_with(layers, "dot.vert").attributes,
        next(each for each in layers if each.blend == "glass").attributes,
    )
    assert_rides(sea, *SPAN * top["a_place"][:, :2].T, SPAN * top["a_shift"][:, 2])
    if sea.bed:  # which has no drift
        return
    rest = SPAN * dots["a_rest"][:, :3].astype(float)
    mean = (
        replace(sea, amplitude=sea.amplitude * sea._history.energy.mean(0) ** 0.5, _history=None)
        if sea._history
        else sea
    )
    adrift = wf.reference.probe(mean, rest, time=[0, 1e6], fields="position_x", drift=True).position_x.values
    clear_of_bed = rest[:, 2] > -15  # where the current changes too fast for the lattice's few levels
    miss = SPAN * dots["a_drift"][:, 0] - (adrift[1] - adrift[0]) / 1e6  # in so long a time, the orbit is nothing
    assert np.abs(miss[clear_of_bed]).max() < 0.005


def try_ocean(sea):
    uniforms = draw(sea, "ocean")[0].uniforms
    assert_rides(sea, 0, 0, (uniforms["u_buoy"][2] + uniforms["u_ride"][2]) * SPAN / 25)


def try_underwater(sea):
    ceiling, eye_depth = layer_with(draw(sea, "underwater"), "ceiling.vert"), SPAN / 10
    *corner, side = ceiling.uniforms["u_patch"]
    x, y = eye_depth * (corner + side * ceiling.attributes["a_share"]).T
    assert_drawn(sea, eye_depth * ceiling.attributes["a_height"], x, y)


def try_pile(sea):
    column = layer_with(draw(sea, "cutaway", pile=4), "column.vert")
    runup = pile_oracle.runup(sea, 4, (40, 0), np.linspace(0, 360, 97), TIME)[0]
    np.testing.assert_allclose(SPAN * column.attributes["a_wetted"][:97, 0], runup, atol=DRAWN_ERROR)


def try_body(sea):
    corners = layer_with(draw(sea, "section", body=(4, 2)), "solid.vert").attributes["a_position"]
    _, waterline, _ = np.unique(corners[:, 2].round(9))
    np.testing.assert_allclose(SPAN * waterline, heave(sea, 40), atol=1e-4)


def try_export(name, sea):
    """The sea is read back, with what the report's settings tell SeaState to add."""
    report = wf.export(sea, name)
    settings = report.settings
    read = wf.load(name, **({"depth": settings["WtrDpth"]} if settings else {}))
    if settings.get("CurrMod"):
        current = wf.Current(settings["CurrSSV0"], heading=settings["CurrSSDir"], profile="power")
        read = read.with_current(current, doppler=bool(settings["WvCrntMod"]))
    if settings.get("WvSumQTF") and settings["WvDiffQTF"]:
        read = read.second_order(settings["WvHiCOffD"] / (2 * np.pi))
    assert_matches(sea, at_points(read), at_points(sea))


def write(format, sea, **flags):
    kind, ending = OUTPUTS[format]
    path = Path(f"out{ending or ''}")
    write_job(kind.job_for(kind.complete_flags(Flags(**flags)), sea), path, format)
    return path


def read_dataset(path):
    with xr.open_dataset(path, engine="zarr" if path.is_dir() else None) as dataset:
        return dataset.load()


def read_csv(path):
    table = np.genfromtxt(path, delimiter=",", names=True)
    return {name: table[name].reshape(2, 3, 5) for name in FIELDS}


def read_vtk(path):
    readers = pytest.importorskip("vtkmodules.vtkIOXML")
    as_numpy = pytest.importorskip("vtkmodules.util.numpy_support").vtk_to_numpy
    reader = readers.vtkXMLRectilinearGridReader()
    reader.SetFileName(str(next(path.parent.glob("*/*.vtr"))))
    reader.Update()
    return {name: as_numpy(reader.GetOutput().GetPointData().GetArray(name)).reshape(2, 3, 5) for name in FIELDS}


def try_fields(format, read, sea):
    stored = read(write(format, sea, axes=AXES, fields=",".join(FIELDS)))
    expected = wf.reference.sample(sea, **AXES, fields=FIELDS)
    got = {name: np.asarray(stored[name]) for name in FIELDS}
    got["eta"] = got["eta"].reshape(-1, 3, 5)[0]  # some formats repeat it on every level
    assert_matches(sea, {name: values.reshape(expected[name].shape) for name, values in got.items()}, expected)


def try_openfoam(format, file, sea):
    points = np.concatenate([POINTS, POINTS - [0, 0, 1]])
    np.save("cells.npy", points)
    text = (write(format, sea, axes={"time": AXES["time"]}, points=Path("cells.npy")) / file).read_text()
    velocity = np.array(re.findall(r"^\((\S+) (\S+) (\S+)\)$", text, re.MULTILINE), float)
    stretching = "wheeler" if sea.order == 1 else "extrapolation"
    expected = wf.reference.probe(sea, points, time=TIME, fields="velocity", stretching=stretching)
    np.testing.assert_allclose(velocity.T, expected.to_dataarray(), atol=1e-4)


def try_seastate(sea):
    folder = write("seastate", sea, axes=AXES | {"z": np.array([-9, 0.0]), "time": np.array([TIME, TIME + 1])})
    eta, u = (np.loadtxt(folder / f"sea.{ending}", skiprows=13) for ending in ("Elev", "Vxi"))
    expected = wf.reference.sample(sea, **AXES | {"z": -9, "time": TIME}, fields="eta u")
    assert_matches(sea, {"eta": eta[:3], "u": u[:3]}, expected)


def write_maps(format, sea):
    return write(format, sea, axes={name: AXES[name] for name in ("x", "y", "time")})


def try_png(sea):
    folder = write_maps("png", sea)
    white = json.loads((folder / "maps.json").read_text())["white_m"]
    with Image.open(folder / "height_0001.png") as image:
        heights = (2 * np.asarray(image)[::-1].astype(float) / 65535 - 1) * white
    np.testing.assert_allclose(heights.ravel(), oracle(sea, *np.meshgrid(AXES["x"], AXES["y"])), atol=2e-4)


def try_exr(sea):
    image = pytest.importorskip("OpenEXR").File(str(write_maps("exr", sea) / "displacement_0001.exr"))
    fields = "eta" if sea.is_steep else "displacement"
    expected = wf.reference.sample(sea, **AXES | {"z": 0, "time": TIME}, fields=fields).to_dataarray().values
    expected = expected * np.reshape([0, 0, 1], (3, 1, 1)) if sea.is_steep else expected
    np.testing.assert_allclose(np.moveaxis(image.channels()["RGB"].pixels[::-1], -1, 0), expected, atol=2e-4)


def try_bed(sea):
    try_probe(FIELDS, sea.with_bed(SEAS["bed"].bed, breaking=False))


def try_crest(sea):
    np.testing.assert_allclose(oracle(sea.with_crest(2, x=40, time=TIME), 40, 0), 2)


def try_steep(sea):
    try_probe(FIELDS, (sea if sea._wall else select_components(sea, [0])).steep())


def try_wall(sea):
    walled = turn_sea(sea, 60).with_wall(40) if sea.current else sea.with_wall(40)
    np.testing.assert_allclose(oracle(walled, 55, 3), oracle(walled, 25, 3))


def try_tile(sea):
    tiled, _ = tile_sea(sea, 400)
    np.testing.assert_allclose(oracle(tiled, 440, -400), oracle(tiled, 40, 0))


def try_loop(sea):
    looped = loop_sea(sea, 45)
    np.testing.assert_allclose(oracle(looped, 40, 0, time=TIME + 45), oracle(looped, 40, 0))


TRIALS = {
    "steep": try_steep,
    "wall": try_wall,
    "tile": try_tile,
    "loop": try_loop,
    "bed": try_bed,
    "crest": try_crest,
    "drift": partial(try_probe, "position", drift=True),
    "sample": try_sample,
    "particles": partial(try_probe, "displacement"),
    "paddles": partial(try_probe, ["piston", "flap"]),
    "as_jax": try_as_jax,
    "varied as_jax": partial(try_as_jax, depth=15),
    "Cylinder": try_cylinder,
    "FloatingSection": try_floating_section,
    "cutaway": partial(try_walls, "cutaway"),
    "section": partial(try_walls, "section"),
    "cloud": try_cloud,
    "ocean": try_ocean,
    "underwater": try_underwater,
    "pile": try_pile,
    "body": try_body,
    **{end: partial(try_export, f"sea{end}") for end in (".toml", ".Comp", ".Elev", ".swd", ".txt", ".csv")},
    "netcdf": partial(try_fields, "netcdf", read_dataset),
    "zarr": partial(try_fields, "zarr", read_dataset),
    "csv": partial(try_fields, "csv", read_csv),
    "vtk": partial(try_fields, "vtk", read_vtk),
    "npz": partial(try_fields, "npz", lambda path: dict(np.load(path))),
    "openfoam": partial(try_openfoam, "openfoam", "7/U"),
    "openfoam-initial": partial(try_openfoam, "openfoam-initial", "U"),
    "seastate": try_seastate,
    "png": try_png,
    "exr": try_exr,
}


@pytest.mark.parametrize("feature", FEATURES)
@pytest.mark.parametrize("consumer", CONSUMERS)
def test_each_pair_agrees_with_the_oracle_or_is_refused(consumer, feature, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(ripples, "_SATURATION", 0)  # the views' ripples are an illustration, and no part of the sea
    sea, trial = SEAS[feature], TRIALS[consumer]
    assert feature in features_of(sea)
    if unserved := [name for name in features_of(sea) if name not in CONSUMERS[consumer].serves]:
        with pytest.raises(wf.InputError, match=FEATURES[unserved[0]].clause):
            trial(sea)
        assert {path.name for path in tmp_path.iterdir()} <= {"cells.npy"}
    elif (consumer, feature) == (".Comp", "wall"):  # two headings at one frequency are moved apart, and it says so
        assert wf.export(sea, "sea.Comp", duration=600).change != UNCHANGED
    else:
        trial(sea)


@pytest.mark.parametrize("consumer", CONSUMERS)
def test_a_new_feature_is_refused_until_a_consumer_lists_it(consumer, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(FEATURES, "ice", features.Feature(lambda sea: True, "is frozen", "--thaw", "thaw()"))
    with pytest.raises(wf.InputError, match=r"is frozen.*--thaw"):
        TRIALS[consumer](PLAIN)


@pytest.mark.parametrize("feature", ["Doppler shift", "second order", "lattice"])
def test_the_trials_could_tell_if_a_feature_were_left_out(feature):
    x = 40 + np.linspace(-SPAN / 2, SPAN / 2, 50)
    assert np.abs(oracle(SEAS[feature], x, 0) - oracle(PLAIN, x, 0)).max() > 3 * DRAWN_ERROR


def test_every_consumer_is_in_the_table_and_a_current_at_rest_is_none():
    assert set(CONSUMERS) == set(get_args(ConsumerName)) >= set(OUTPUTS)
    assert not features_of(PLAIN) + features_of(PLAIN.with_current(wf.Current(0)))
    with pytest.raises(wf.InputError, match=r"has a current and is of second order\. .*--current 0 and --order 1"):
        check_features(SEAS["Doppler shift"].second_order(), "Cylinder")
