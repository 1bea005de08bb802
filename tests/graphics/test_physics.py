"""Currents, second order and design crests in the views and under the dials, against the oracle."""

import math
from dataclasses import replace

import numpy as np
import pytest

import wavefield as wf
from wavefield.formats.load import open_source
from wavefield.formats.scene import write_scene
from wavefield.graphics.live.dials import as_dialled, dial_readings, dial_symbols, set_dial, step_dial, toggle_order
from wavefield.graphics.views.bound import BoundGrid, FineSlopes
from wavefield.graphics.views.choice import make_view
from wavefield.graphics.views.currents import drawn_drift
from wavefield.graphics.views.framing import Framing
from wavefield.graphics.views.ripples import with_ripples
from wavefield.graphics.views.scales import Scales, centre_sea
from wavefield.graphics.views.slab.groups import Envelope
from wavefield.options.view import ViewSettings
from wavefield.seas.adjust import loop_sea
from wavefield.seas.modes import modes_of
from wavefield.theory.bound_squares import BoundSquares

pytestmark = pytest.mark.filterwarnings("ignore::wavefield.ValidityWarning")

SIZE = (640, 360)


def eta(sea, x, y, time):
    return wf.reference.sample(sea, x=x, y=y, time=time).eta.values


def words(picture):
    return {label[0].text for sketch in picture.sketches for label in sketch.labels}


@pytest.fixture(scope="module")
def design():
    """Running along y, so that the section has to turn it."""
    sea = wf.load("sea", components=96, heading=80).with_current(wf.Current(1.2, heading=240, profile="power"))
    return sea.second_order().with_crest(3.6, time=50)


@pytest.mark.parametrize("preset", ["storm", "shallow"])
def test_the_drawn_bound_waves_are_the_oracles(preset):
    linear = wf.load(preset, components=64)
    sea, length = linear.second_order(), Scales.measure(linear).wavelength
    x, y = length * np.arange(-45, 46) / 60, length * np.arange(20, 27) / 60
    exact = eta(sea, x, y, 7.0) - eta(linear, x, y, 7.0)
    miss = BoundGrid(BoundSquares.from_modes(modes_of(sea)), x, y).launch(7.0) - exact
    assert np.sqrt(np.mean(miss**2)) < 0.015 * sea.hs / 4 < exact.std() / 3


def test_particles_are_lifted_as_in_stokes_theory_and_no_second_harmonic_is_counted_twice():
    sea = wf.Sea.regular(height=4, period=8, heading=25).second_order()
    lift = BoundSquares.from_modes(modes_of(sea), sway=1).at(np.linspace(0, 90, 7), np.zeros(7), 1.0)
    assert lift == pytest.approx(sea.wavenumber[0] * 2**2 / 2, rel=1e-9)


def test_fine_slopes_are_derivatives():
    x, y = np.linspace(-3, 4, 31), np.linspace(0, 2, 17)
    slopes = FineSlopes(x, y, (40, 55))(x**3 * y[:, None] ** 2)
    x, y = np.linspace(-3, 4, 55), np.linspace(0, 2, 40)[:, None]
    assert slopes == pytest.approx(np.stack([3 * x**2 * y**2, 2 * x**3 * y], axis=-1), abs=0.01)


@pytest.mark.parametrize("view", ["cutaway", "section"])
def test_a_block_has_the_second_order_surface_enlarged_once(design, view):
    settings = ViewSettings(view=view, time=50, span=120, exaggeration=3, orbits=False)
    picture = make_view(design, settings, "", 0.5).picture(settings, SIZE)
    walls = next(layer for layer in picture.layers if layer.shaders[1] == "wall.frag").attributes
    x, y, _ = 120 * walls["a_position"][3::14].T
    exact = wf.reference.probe(design, np.column_stack([x, y, 0 * x]), time=50).eta.values
    assert walls["a_wall"][3::14, 0] * 120 / 3 == pytest.approx(exact, abs=0.04 * design.hs / 4)
    assert {"second order", "current 1.2 m/s to 240°"} <= words(picture)


def test_the_ocean_and_the_cloud_reach_a_design_crest(design):
    assert eta(replace(design, order=1), 0, 0, 50) < 3.3
    settings = ViewSettings(view="cloud", time=50, span=120, exaggeration=2, particles=100, orbits=False)
    top = make_view(design, settings, "", 1).picture(settings, SIZE).layers[-1].attributes
    near = np.hypot(*top["a_place"][:, :2].T) < 0.03
    assert top["a_shift"][near, 2].max() * 120 / 2 == pytest.approx(3.6, rel=0.05)  # it differs at third order

    settings = ViewSettings(view="ocean", time=50)
    uniforms = make_view(design, settings, "", 0.3).picture(settings, SIZE).layers[0].uniforms
    assert 2 * (uniforms["u_buoy"][2] + uniforms["u_ride"][2]) == pytest.approx(3.6, rel=0.03)


@pytest.mark.parametrize("speed", [-2.0, 1.5])
def test_the_stated_speeds_are_those_over_the_ground(speed):
    current = wf.Current(abs(speed), heading=0 if speed > 0 else 180)
    wave, *beside = (
        wf.Sea.from_components(amplitude=0.5, omega=omega, depth=14).with_current(current)
        for omega in (0.8, 0.8 - 1e-5, 0.8 + 1e-5)
    )
    k, group_speed = wave.wavenumber[0], 2e-5 / (beside[1].wavenumber[0] - beside[0].wavenumber[0])
    scales, markers = Scales.measure(wave), Envelope(wave, np.linspace(-99, 99, 8), None).markers
    assert (scales.wavelength, scales.phase_speed, scales.group_speed) == pytest.approx(
        (math.tau / k, 0.8 / k, group_speed)
    )
    assert (markers["c"].speed, markers["c_g"].speed) == pytest.approx((0.8 / k, group_speed))


def test_ripples_ride_the_current_unblocked_and_unpaired_and_close_a_loop(design):
    modes = with_ripples(design, Scales.measure(design), shortest=0.2, count=50, loop=None)
    u, v = design.current.velocity()
    assert len(modes) == len(design) + 50 and modes.paired is None and modes.omega.min() < 0
    assert modes.omega == pytest.approx(np.sqrt(design.gravity * modes.vertical_k) + u * modes.kx + v * modes.ky)
    turns = 20 * with_ripples(loop_sea(design, 20), Scales.measure(design), shortest=0.2, count=50, loop=20).per_time
    assert turns == pytest.approx(np.round(turns))


def test_the_stokes_drift_is_exaggerated_and_the_current_is_not():
    sea = wf.Sea.regular(height=1, period=8).with_current(wf.Current(0.7, heading=90, profile="linear", reach=10))
    k = sea.wavenumber[0]
    stokes = 0.5**2 * sea.omega[0] * k * math.exp(-2 * k * 5)
    assert drawn_drift(sea, np.array([-5.0]), 3 / 100, 1 / 100)[:, 0] == pytest.approx([0.03 * stokes, 0.0035])


@pytest.mark.parametrize("view", ["ocean", "underwater"])
def test_a_loop_closes_on_a_current_at_second_order(design, view):
    planned = make_view(loop_sea(design, 60), ViewSettings(view=view), "", 0.3, loop=60)

    def moving(time):
        layers = planned.picture(ViewSettings(view=view, time=time, orbits=False), SIZE).layers
        parts = [part for layer in layers for part in (*layer.uniforms.values(), *layer.attributes.values())]
        return np.concatenate([np.ravel(part) for part in (*parts, layers[0].textures["u_slopes"] / 255)])

    assert np.abs(moving(60) - moving(0)).max() < 0.005 < np.abs(moving(31) - moving(0)).max()


@pytest.mark.parametrize("setting", [{"body": (4, 2)}, {"pile": 3}, {"pile": 3, "view": "ocean"}])
def test_what_linear_theory_in_still_water_does_not_cover_is_refused(setting):
    wave = wf.Sea.regular(height=1, period=8, depth=20)
    for sea, reason in ((wave.second_order(), "second.order"), (wave.with_current(wf.Current(1)), "current")):
        with pytest.raises(wf.InputError, match=reason):
            make_view(sea, ViewSettings(**setting), "", 0.3)


def test_the_pile_stands_in_its_own_waves_and_is_wetted_by_their_run_up():
    sea, pile = wf.Sea.regular(height=0.8, period=4, heading=30, depth=20), wf.Cylinder(radius=4, x=7, y=-2)
    settings = ViewSettings(pile=4, centre=(7, -2), time=3, span=60, exaggeration=2)
    column, top, *_ = make_view(sea, settings, "", 0.5).picture(settings, SIZE).layers
    x, y = (60 * np.unique(along) for along in top.attributes["a_place"][:, :2].T)
    exact = pile.eta(sea, x=x + 7, y=y - 2, time=3).values.ravel()
    assert np.nanmax(np.abs(top.attributes["a_shift"][:, 2] * 30 - exact)) < 0.01

    runup = pile.runup(sea, angle=np.linspace(0, 360, 97), time=3 - np.arange(40) / 10).transpose("time", ...).values
    water, wet = column.attributes["a_wetted"][:97].T * 30
    assert water == pytest.approx(runup[0], abs=0.005)
    assert np.all(wet >= water) and np.all(wet < runup.max(axis=0) + 0.005) and np.max(wet - water) > 0.3


def test_the_ocean_turns_its_pile_with_the_camera(opengl):
    sea, film = wf.Sea.regular(height=0.8, period=4), {"view": "ocean", "pile": 4, "size": (160, 90), "quality": "low"}
    film |= {"buoy": False, "time": 1}
    one = next(wf.frames(sea, azimuth=-35, sun=(130, 6), **film)).astype(int)
    other = next(wf.frames(replace(sea, heading=70), azimuth=35, sun=(200, 6), **film))
    assert np.abs(one - other)[30:].mean() < 0.5
    red, green, blue = one[44, 80]
    assert red > green > 2 * blue


def test_a_splash_is_framed_by_its_rings_wherever_the_view_is_centred():
    axis = np.linspace(-12, 12, 41)
    sea = wf.Sea.from_surface(axis, axis, 0.3 * np.exp(-(axis**2) - axis[:, None] ** 2), depth=3)
    for centre in ((0, 0), (0, 5)):
        settings = ViewSettings(view="section", centre=centre)
        scales = Scales.measure(centre_sea(sea, centre), settings)
        assert Framing.choose(scales, settings).span > 10 * scales.wavelength
        assert scales.focus == pytest.approx(float(eta(sea, 0, 0, 0)), rel=1e-3)


@pytest.mark.parametrize("with_recipe", [True, False])
def test_blocked_waves_come_back_when_the_current_slackens(with_recipe):
    start = open_source("sea", components=64)
    start = start if with_recipe else replace(start, recipe=None)
    against = set_dial(start, "current", -2)[0]
    assert against.sea == start.sea.with_current(wf.Current(2, heading=dial_readings(start)["heading"] + 180))
    share = 100 * (1 - (against.sea.hs / start.sea.hs) ** 2)
    assert share > 5 and dial_symbols(against)["current"] == f"blocks {share:.2g} %"
    assert dial_readings(against) == dial_readings(start) | {"current": -2}
    deeper = set_dial(against, "depth", 50)[0]
    assert set_dial(deeper, "current", 0)[0].sea == set_dial(start, "depth", 50)[0].sea


def test_the_dials_keep_a_seas_physics_and_a_scene_keeps_the_dials(tmp_path):
    flags = {"components": 48, "current_heading": 150, "current_profile": "power", "order": 2}
    source = as_dialled(open_source("sea", current=1.5, crest=3, crest_time=40, **flags))
    assert dial_readings(source)["current"] == -1.5
    for name, value in (("current", 0), ("height", 1.5), ("period", 10), ("current", -0.5)):
        source = set_dial(source, name, value)[0]
    source = toggle_order(toggle_order(source)[0])[0]
    assert source.sea == wf.load("sea", hs=1.5, tp=10, current=0.5, crest=1.5, crest_time=50, **flags)
    assert step_dial(source, "current", 1)[0].sea.current.speed < 0.5
    assert set_dial(source, "current", 1)[0].sea.current.heading == 330
    write_scene(tmp_path / "saved.toml", source.sea, recipe=source.recipe)
    assert wf.load(tmp_path / "saved.toml") == source.sea
    assert len(wf.load(tmp_path / "saved.toml", current=0)) == 48


def test_a_design_crest_stays_exact_on_a_sea_with_no_recipe():
    source = replace(open_source("sea", components=48, crest=3, crest_time=40), recipe=None)
    assert eta(set_dial(toggle_order(source)[0], "current", -1)[0].sea, 0, 0, 40) == pytest.approx(3)


def test_a_total_block_and_too_many_pairs_are_refused():
    with pytest.raises(wf.InputError, match="blocks every wave"):
        set_dial(open_source("regular", period=4), "current", -3)
    with pytest.raises(wf.InputError, match="limit is 4,096"):
        toggle_order(open_source("swell", components=5000))
