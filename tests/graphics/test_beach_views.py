from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose
from support import quietly

import wavefield as wf
from wavefield.formats.load import open_source
from wavefield.graphics.live.dials import DIALS, as_dialled, dial_readings, list_dials, set_dial, step_dial
from wavefield.graphics.live.state import Live
from wavefield.graphics.live.typed import typed_value
from wavefield.graphics.views.choice import make_view
from wavefield.graphics.views.scales import Scales, centre_sea
from wavefield.graphics.views.slab.surf import Surf
from wavefield.options.view import USED_BY, ViewSettings
from wavefield.seas.adjust import loop_sea
from wavefield.theory.change import History

pytestmark = pytest.mark.filterwarnings("ignore::wavefield.ValidityWarning")

BAR = wf.Bed([0, 150, 190, 230, 300], [9, 3, 1.2, 3, 0])
WAVES = {"amplitude": [0.5, 0.4, 0.2], "omega": [0.7, 0.8, 1.0], "heading": [25, -10, 35], "phase": [10, 130, 250]}
SEA = quietly(lambda: wf.Sea.from_components(**WAVES, depth=9).with_bed(BAR))
SIZE, TIME = (1280, 720), 5.0


def plan(sea, view, **settings):
    """The view, its completed settings, and the x of its middle."""
    settings = ViewSettings(view=view, time=TIME, **settings)
    view = make_view(sea, settings, "", 0.3)
    return view, view.complete_settings(settings), sea.bed.x[0] - view._scales.shore.bed.x[0]


def layer_with(picture, shader):
    return next(layer for layer in picture.layers if shader in layer.shaders)


def oracle(x, y, z=0.0, fields="eta"):
    points = np.column_stack(np.broadcast_arrays(np.ravel(x), np.ravel(y), np.ravel(z)))
    return wf.reference.probe(SEA, points, time=TIME, fields=fields).to_dataarray().values.squeeze()


def test_the_bed_moves_with_the_sea():
    x = np.linspace(-20, 290, 9)
    assert_allclose(wf.reference.sample(centre_sea(SEA, (170, 40)), x=x - 170, time=TIME).eta, oracle(x, 40), atol=1e-6)


@pytest.mark.parametrize("name", ["section", "cutaway"])
def test_the_walls_show_the_true_surface_over_the_true_bed_and_a_beach_beyond_it(name):
    view, settings, middle = plan(SEA, name)
    picture, framing = view.picture(settings, SIZE), view._framing
    water = layer_with(picture, "wall.frag").attributes
    (x, y, _), drawn = settings.span * water["a_position"][3:].T, water["a_wall"][3:, 0]
    wet = BAR.depth_at(middle + x) > 0.2
    assert_allclose(drawn[wet] / framing.per_motion, oracle(middle + x[wet], y[wet]), atol=1e-3)
    sand = layer_with(picture, "bank.frag").attributes
    x, bed = middle + settings.span * sand["a_position"][3:, 0], sand["a_wall"][3:, 0] / framing.per_depth
    assert_allclose(bed[x < 299], -BAR.depth_at(x[x < 299]), atol=0.08)  # it laps over by a pixel
    assert bed[x > 330].min() > 0.5


def test_every_wall_has_its_own_pressure():
    view, settings, middle = plan(SEA, "cutaway", span=120, centre=(60, 30))
    cuts = layer_with(view.picture(settings, SIZE), "wall.frag").textures["u_pressure"][..., 0]
    levels = -view._walls._reach / view._framing.per_depth * np.linspace(0, 1, 40) ** 2
    within = 0.003 * SEA.density * SEA.gravity * SEA.amplitude.sum()  # what pictures allow a depth profile
    for wall, cut in zip(view._walls.walls, np.split(cuts, 4), strict=True):
        x, y, _ = 120 * wall.points(wall.stations(cut.shape[1]), 0.0).T
        assert_allclose(cut[20], oracle(middle + x, 30 + y, levels[20], "dynamic_pressure"), atol=within)


def test_orbits_are_the_true_ones_and_lie_along_the_bed_at_its_foot():
    view, settings, middle = plan(SEA, "section")
    particles, framing = view._particles, view._framing
    launched = particles.launch(TIME, False, None, np.array([0, -1, 0]))
    along, height = particles.motion(TIME, False, launched).trails
    x, z = middle + settings.span * particles._along, particles._height / framing.per_depth
    assert_allclose(
        along[:, -1] - particles._along, oracle(x, 0, z, "displacement_x") * framing.per_orbit[0], atol=1e-5
    )
    above = height - view._walls.ground.height(along)
    assert above[x < 130].min() > 0
    first = np.flatnonzero(x == x.min())  # from the bed up
    assert np.ptp(above[first[0]]) < 0.1 * np.ptp(above[first[-1]])


def test_the_cloud_moves_as_the_broken_waves_do_and_has_no_particle_in_the_ground():
    view, settings, middle = plan(SEA, "cloud", particles=2000, span=150)
    top = layer_with(view.picture(settings, SIZE), "beach.frag").attributes
    x, y = settings.span * top["a_place"][:, :2].T
    wet = BAR.depth_at(middle + x) > 0.01
    expected = oracle(middle + x[wet], y[wet], fields="displacement").T
    assert_allclose(top["a_shift"][wet] / view._framing.per_motion, expected, atol=0.02)
    assert len(view.rest) == pytest.approx(2000, rel=0.1)
    assert (view.rest[:, 2] / view._framing.per_depth > -BAR.depth_at(middle + settings.span * view.rest[:, 0])).all()


def test_the_parts_add_up_to_the_broken_sea():
    view, *_ = plan(SEA, "section", parts=True)
    parts = sum(np.asarray(part(TIME)["eta"]) for _, part in view._parts) * view._per_part
    assert_allclose(parts, np.asarray(view._eta(TIME)["eta"]) * view._framing.per_motion, atol=1e-5)


def test_surf_rides_the_crests_where_they_break_and_is_gone_without_breaking():
    def whiten(sea):
        eta = np.nan_to_num(wf.reference.sample(sea, x=x, time=np.arange(0, 6, 0.25)).eta.values)
        return eta, *Surf.find(Scales.measure(sea).shore, x).whiten(eta)

    x, wave = np.linspace(0, 320, 641), wf.Sea.regular(height=1.3, period=6, depth=9)
    begins = Scales.measure(wave.with_bed(BAR)).shore.surf_begins
    eta, foam, swash = whiten(wave.with_bed(BAR))
    assert not foam[:, (x < begins - 1) | (x > 300)].any()
    over_the_bar, in_the_trough, ashore = (foam[:, x == at].max() for at in (188, 250, 295))
    assert min(over_the_bar, ashore) > 0.9 and in_the_trough < 0.1
    assert (eta[foam > 0.8] > 0).all()
    assert swash.min() < 0.2 < 0.6 < swash.max()
    assert not any(each.any() for each in whiten(wave.with_bed(BAR, breaking=False))[1:])


def test_the_section_says_how_high_the_waves_grow():
    sea = wf.load(height=1, period=10, depth=8, slope="1/40")
    view, settings, _ = plan(sea, "section")
    words = [label[0].text for sketch in view.picture(settings, SIZE).sketches for label in sketch.labels]
    assert {"H 1 m", "surf begins", "at the foot of a slope of 1 in 40"} <= set(words)
    depth = sea.bed.depth_at(Scales.measure(sea).shore.surf_begins)
    assert float(words[words.index("H 1 m") + 1].removesuffix(" m")) == pytest.approx(0.78 * depth, abs=0.01)


def test_the_probe_has_the_pressure_down_to_its_own_bed_and_none_on_land():
    view, settings, middle = plan(SEA, "cutaway")
    assert settings.probe is None
    particles, probe = view._particles, (150 - middle, 20.0)
    pressure = particles.motion(TIME, False, particles.launch(TIME, False, probe, np.ones(3))).pressure
    assert particles.list_levels(probe[0])[-1] == pytest.approx(-3)
    assert_allclose(pressure, oracle(150, 20, particles.list_levels(probe[0]), "dynamic_pressure"), atol=1)
    for x, has_panel in ((150, True), (320, False)):
        sketches = view.picture(replace(settings, probe=(x, 20)), SIZE).sketches
        assert any(label[0].text == "Pressure with depth" for each in sketches for label in each.labels) == has_panel


ODD = {
    "a lagoon": (SEA.with_bed(wf.Bed([0, 200, 210, 220, 260], [9, 0, -1, 1, -40])), {}),
    "no shoreline": (SEA.with_bed(wf.Bed([0, 50], [9, 8])), {}),
    "only land": (SEA, {"centre": (5000, 0)}),
    "far offshore": (SEA, {"centre": (-1e5, 1e4), "floor": 4}),
    "calm": (replace(SEA, amplitude=0), {}),
    "a loop": (loop_sea(SEA, 30), {"background": "transparent"}),
    "changing": (replace(SEA, breaking=False, _history=History(np.array([0, 9.0]), np.eye(3)[:2])), {}),
}


@pytest.mark.parametrize("name", USED_BY["floor"])
@pytest.mark.parametrize(("sea", "settings"), ODD.values(), ids=ODD)
def test_any_bed_gives_a_finite_picture_whose_settings_give_it_again(name, sea, settings):
    extra = {
        "cutaway": {"probe": (settings.get("centre", (0,))[0] + 20, 0)},
        "cloud": {"particles": 50},
        "section": {"envelope": True},
    }[name]
    view, completed, middle = plan(sea, name, **settings, **extra)
    picture = view.picture(completed, SIZE)
    arrays = [each for layer in picture.layers for each in (*layer.attributes.values(), *layer.uniforms.values())]
    assert all(
        np.isfinite(each).all() for each in (*arrays, *(s for sketch in picture.sketches for s in sketch.strips))
    )
    again = make_view(sea, completed, "", 0.3)
    assert (again._framing, sea.bed.x[0] - again._scales.shore.bed.x[0]) == (view._framing, middle)


@pytest.mark.usefixtures("opengl")
def test_the_beach_is_drawn_with_sand_and_surf_and_a_level_bed_as_a_flat_one():
    def draw(sea):
        return next(wf.frames(sea, size=(320, 180), quality="low", labels=False, orbits=False, pressure=False))

    def count_white(frame):
        return (frame.min(axis=-1) > 225).sum()

    frame = draw(SEA).astype(int)
    assert ((frame[..., 0] > 190) & (frame[..., 0] - frame[..., 2] > 40)).sum() > 500
    assert count_white(frame) > 50 + 5 * count_white(draw(replace(SEA, breaking=False)))
    assert np.array_equal(draw(SEA.with_bed(wf.Bed([0, 9], [9, 9]))), draw(SEA.with_bed(None)))


@pytest.mark.parametrize("has_recipe", [True, False])
def test_the_slope_is_a_dial_and_the_beach_follows_the_depth(has_recipe):
    source = open_source("beach", components=8, breaking=False)
    source = source if has_recipe else replace(source, recipe=None, applied=None)
    assert list_dials(dial_readings(source))[-1] == "slope"
    assert dial_readings(source)["slope"] == pytest.approx(1 / 40)
    flat = set_dial(source, "slope", 0)[0]
    assert flat.sea.bed is None
    steeper = set_dial(flat, "slope", typed_value("slope", "1 in 20", DIALS["slope"].units))[0]
    deeper = set_dial(steeper, "depth", 10)[0].sea
    assert (deeper.bed, deeper.breaking) == (wf.Bed([0, 200], [10, 0]), False)
    assert_allclose(deeper.phase, source.sea.phase)


def test_a_surveyed_bed_keeps_its_depth_and_nothing_drifts_over_it():
    live = Live(SEA, ViewSettings(view="section"), "", "low", (480, 270))
    source = as_dialled(live.source)
    assert not {"depth", "slope"} & set(dial_readings(source))
    assert step_dial(source, "height", -1)[0].sea.bed == BAR
    with pytest.raises(wf.InputError, match="bed is fixed"):
        step_dial(source, "depth", 1)
    for drift in (lambda: live.toggle("drift"), lambda: plan(SEA, "cloud", drift=True)):
        with pytest.raises(wf.InputError, match="drift cannot take a sea that has a sloping bed"):
            drift()
    live.close()
