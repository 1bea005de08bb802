"""Any sea can be drawn, anywhere; and a section fills its picture and explains a group."""

import math
from dataclasses import replace

import numpy as np
import pytest

import wavefield as wf
from wavefield.graphics.drawing.colours import BACKDROP
from wavefield.graphics.views.choice import make_view
from wavefield.graphics.views.ripples import with_ripples
from wavefield.graphics.views.scales import Scales
from wavefield.graphics.views.slab.groups import Envelope, parts_of
from wavefield.options.view import VIEWS, ViewSettings
from wavefield.seas.definition import MAX_COMPONENTS

pytestmark = pytest.mark.usefixtures("opengl")

# Height, period and depth: a tsunami, a tide, a film of water, and the ends of what a Sea takes.
EXTREMES = [
    (0.3, 1200, 4000),
    (1e-4, 8, math.inf),
    (2, 44_700, 30),
    (1e-30, 8, 10),
    (0, 8, math.inf),
    (1e-7, 1e-3, 1e-6),
    (5, 3, 0.5),
    (2e6, 1e9, math.inf),
    (2e6, 1e-3, 1),
]


@pytest.mark.filterwarnings("ignore::wavefield.ValidityWarning", "error::RuntimeWarning")
@pytest.mark.parametrize("view", VIEWS)
def test_any_sea_can_be_drawn_and_its_scales_saved(view):
    for height, period, depth in EXTREMES:
        sea, settings = wf.Sea.regular(height=height, period=period, depth=depth), ViewSettings(view=view)
        frame = next(wf.frames(sea, view=view, size=(480, 270), quality="low"))
        assert frame.std() > 5, (height, period, depth)
        chosen = make_view(sea, settings, "", 0.49).complete_settings(settings)
        assert make_view(sea, chosen, "", 0.49).complete_settings(chosen) == chosen


def test_ripples_find_room_in_the_largest_sea():
    few = wf.load("sea")
    columns = {
        name: np.resize(getattr(few, name), MAX_COMPONENTS) for name in ("amplitude", "omega", "heading", "phase")
    }
    sea = replace(few, **columns | {"amplitude": columns["amplitude"] / 31})
    rippled = with_ripples(sea, Scales.measure(few), shortest=1, count=600, loop=None)
    assert len(rippled) == MAX_COMPONENTS
    assert np.sum(rippled.elevation[:-600] ** 2) > 0.999 * np.sum(sea.amplitude**2)


@pytest.mark.parametrize("view", VIEWS)
def test_a_centre_brings_a_distant_crest_into_view(view):
    spectrum = wf.jonswap(hs=1, tp=7, spread=15)
    here, there = (spectrum.focus(2.0, x=x, y=y, components=64, depth=30) for x, y in ((0, 0), (4e5, -9e3)))
    settings = {"view": view, "size": (320, 180), "labels": False}
    expected, centred = next(wf.frames(here, **settings)), next(wf.frames(there, centre=(4e5, -9e3), **settings))
    assert np.abs(centred.astype(int) - expected).mean() < 0.05
    assert np.abs(next(wf.frames(there, **settings)).astype(int) - expected).mean() > 1


def written(sea, **settings):
    chosen = ViewSettings(**settings)
    sketches = make_view(sea, chosen, "", 1.0).picture(chosen, (1280, 720)).sketches
    return [words.text for sketch in sketches for words, *_ in sketch.labels]


def test_axes_and_the_probe_are_in_the_seas_own_coordinates():
    sea = wf.load("regular")
    assert "500,020" in written(sea, view="section", centre=(500_000, 0))
    assert "at (500,010, −7) m" in written(sea, centre=(500_000, 0), probe=(500_010, -7))


def test_a_probe_outside_the_block_is_moved_aloud():
    with pytest.warns(wf.ValidityWarning, match=r"probe at \(-400, 470\) m .* moved to \(-60, 36\) m"):
        next(wf.frames("regular", probe=(-400, 470), size=(64, 36)))


@pytest.mark.parametrize("view", VIEWS)
def test_the_header_has_the_wavelength_and_both_speeds(view):
    labels = written(wf.Sea.regular(height=1, period=8, depth=10), view=view)
    assert {"70.9 m", "8.86 m/s", "7.18 m/s", "intermediate water"} <= set(labels)


@pytest.mark.parametrize("settings", [{"sea": "sea"}, {"sea": "shallow"}, {"sea": "regular", "span": 600}])
def test_the_section_fills_its_picture(settings):
    frame = next(wf.frames(view="section", size=(640, 360), labels=False, **settings))
    wet = (np.abs(frame - 255 * np.array(BACKDROP[:3])).max(axis=-1) > 8).mean(axis=1) > 0.5
    assert wet.mean() > 0.55


@pytest.mark.parametrize("heading", [0, 180])
def test_the_markers_keep_to_a_crest_and_to_the_top_of_a_group(heading):
    sea, line = wf.load("group", heading=heading), np.linspace(-240, 240, 321)
    (k1, k2), (w1, w2) = sea.wavenumber, sea.omega
    envelope, forward = Envelope(sea, line, None), math.cos(math.radians(heading))
    crest, group = envelope.markers["c"], envelope.markers["c_g"]
    assert crest.speed == pytest.approx(forward * (w1 + w2) / (k1 + k2))
    assert group.speed == pytest.approx(forward * (w1 - w2) / (k1 - k2))
    assert f"{abs(group.speed):.3g} m/s" in written(sea, view="section")
    for time in (0.0, 7.0, 333.0):
        beat = np.abs(np.cos(((w1 - w2) * time - forward * (k1 - k2) * line) / 2))
        np.testing.assert_allclose(np.hypot(*envelope.launch(time)), beat, atol=1e-4)
        assert np.interp(group.places(time, 480), line, beat).min() > 0.999
        # Past a node of the envelope the carrier changes sign, so the marker is on a crest or in a trough.
        assert np.abs(np.cos(((w1 + w2) * time - forward * (k1 + k2) * crest.places(time, 480)) / 2)).min() > 0.999


@pytest.mark.parametrize(("preset", "loop"), [("regular", 7), ("regular", 77), ("group", 44.8), ("group", 134.4)])
def test_in_a_loop_the_markers_never_leap_and_keep_to_their_crests(preset, loop):
    sea, span, step = wf.load(preset), 420, loop / 400
    markers = Envelope(sea, np.linspace(-span / 2, span / 2, 321), loop).markers
    for marker in markers.values():
        frames = [marker.places(step * index, span) for index in range(400)]
        assert sum(map(len, frames)) > 200
        for before, after in zip(frames, [*frames[1:], frames[0]], strict=True):
            moved = before + marker.speed * step
            assert all(np.abs(after - place).min() < 1e-6 for place in moved[moved < span / 2 - 1e-6])
    for time in np.linspace(0, loop, 9):
        phase = sea.wavenumber.mean() * markers["c"].places(time, span) - sea.omega.mean() * time
        assert (np.abs(np.cos(phase)) > 0.999).all()


def test_the_markers_have_a_switch_that_leaves_the_arrows_on():
    def drawn(preset="regular", **settings):
        labels = written(wf.load(preset), view="section", **settings)
        return labels.count("g") > 1, "1 m/s" in labels, any(text.startswith("No markers") for text in labels)

    assert drawn(markers=True) == (True, True, False) and drawn(envelope=True) == (True, False, False)
    assert not drawn(envelope=True, markers=False)[0] and drawn("standing", markers=True)[::2] == (False, True)


@pytest.mark.parametrize("loop", [7, 56])
def test_the_many_markers_of_a_short_loop_are_named_once(loop):
    settings = ViewSettings(view="section", envelope=True)
    sketches = make_view(wf.load("regular"), settings, "", 0.49, loop).picture(settings, (1280, 720)).sketches
    _, in_plot, _, around, _ = ([words.text for words, *_ in sketch.labels].count("g") for sketch in sketches)
    assert (in_plot, around) == ((0, 2) if loop == 7 else (1, 1))  # the header has one too


def reflected(sea, share):
    return sea + replace(sea, amplitude=share * sea.amplitude, heading=sea.heading + 180)


def test_only_waves_that_travel_one_way_have_markers():
    line, wave, random = np.linspace(-99, 99, 8), wf.load("regular"), wf.jonswap(hs=1, tp=8).realize(32, depth=10)
    for sea in (reflected(wave, 1), reflected(wave, 0.5), reflected(wave, 0.1), reflected(random, 0.3)):
        assert not Envelope(sea, line, None).markers
    faint, alone = (Envelope(sea, line, None).markers["c"].speed for sea in (reflected(random, 0.2), random))
    assert faint == pytest.approx(alone)


@pytest.mark.parametrize(
    ("heading", "settings"),
    [
        (0, {"view": "section", "envelope": True}),
        (90, {"view": "section", "parts": True}),
        (0, {"view": "section", "span": 540}),
        (0, {"view": "cutaway", "span": 432}),
        (90, {"view": "cutaway", "span": 420}),
    ],
)
def test_a_standing_wave_shows_the_flow_at_its_nodes_and_at_its_antinodes(heading, settings):
    sea, chosen = wf.load("standing", heading=heading), ViewSettings(**settings)
    view = make_view(sea, chosen, "", 0.49)
    assert chosen.span or view.complete_settings(chosen).span == pytest.approx(2 * 72, rel=0.1)
    particles = view._particles
    in_plane = particles._on_x == (heading == 0)
    motion = particles.motion(7 / 4, False, particles.launch(7 / 4, False, (0, 0), np.ones(3)))
    sideways, upward = np.abs(motion.arrows[:, in_plane]).max(axis=1)
    assert upward / sideways == pytest.approx(math.tanh(20 * sea.wavenumber[0]), rel=0.15)


def test_zooming_a_section_fills_the_page_before_it_crops_the_bed():
    def rows(zoom):
        frame = next(wf.frames(wf.load("regular", depth=10), view="section", size=(400, 300), labels=False, zoom=zoom))
        return frame[:, 200].astype(int)

    plain, zoomed = ((np.abs(rows(zoom) - 255 * np.array(BACKDROP[:3])).max(axis=1) > 8) for zoom in (1, 1.7))
    assert zoomed.sum() == pytest.approx(1.7 * plain.sum(), rel=0.03) and not zoomed[0] and not zoomed[-1]


@pytest.mark.parametrize(("preset", "count"), [("group", 2), ("crossing", 4)])
def test_the_parts_add_up_to_the_sea(preset, count):
    parts = parts_of(sea := wf.load(preset))
    assert len(parts) == count
    np.testing.assert_array_equal(sum(part.sea.amplitude for part in parts), sea.amplitude)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"particles": 10}, "particles does not apply to the cutaway"),
        ({"view": "cloud", "colour": "sped"}, "Did you mean 'speed'"),
        ({"view": "ocean", "sun": (0, -5)}, "sun's elevation must be at least 1"),
        ({"centre": (1e15, 0)}, "x reaches"),
    ],
)
def test_bad_settings_are_refused(settings, message):
    with pytest.raises(wf.InputError, match=message):
        next(wf.frames("regular", **settings))
