import math

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import solve_ivp

import wavefield as wf
from wavefield.formats.load import open_source
from wavefield.graphics.live.dials import dial_readings, list_dials, set_dial
from wavefield.graphics.views.choice import make_view
from wavefield.graphics.views.slab.steep import SteepCut, SteepParticles
from wavefield.options.view import ViewSettings
from wavefield.seas.adjust import loop_sea

pytestmark = pytest.mark.filterwarnings("ignore:this sea is beyond", "ignore:.*beyond linear")

CURRENT = wf.Current(0.7, heading=50)


@pytest.mark.parametrize("depth", [11, math.inf])
def test_a_steep_waves_particles_are_drawn_on_the_paths_that_its_velocity_gives(depth):
    sea = wf.load(height=6, period=9, depth=depth, heading=20, steep=True, current=CURRENT)
    particles, means = SteepParticles(sea, np.array([0, -4.0]), np.zeros(1)), np.array([[7, 3, 0], [7, 3, -4.0]])

    def drawn(time):
        places = means + np.vstack([particles.drift * time, [0, 0]]).T
        fields = particles(time, np.vstack([places, [0, 0, 0]]))
        return places + np.column_stack([fields[f"displacement_{axis}"] for axis in "xyz"])

    def velocity(time, place):
        return wf.reference.probe(sea, place, time=time, fields="velocity").to_dataarray().values

    path = solve_ivp(velocity, (0, 12), drawn(0)[1], t_eval=[3, 7, 12], rtol=1e-6, atol=1e-6)
    assert_allclose([drawn(time)[1] for time in path.t], path.y.T, atol=0.01)
    for time in (0, 2.2, 500):
        assert drawn(time)[0, 2] == pytest.approx(
            wf.reference.probe(sea, drawn(time)[0], time=time).eta.item(), abs=0.01
        )


def test_a_steep_waves_cut_has_its_true_pressure_at_levels_that_follow_the_surface():
    sea, x, z = wf.load(height=6, period=9, depth=11, heading=20, steep=True), np.arange(9) * 7.0, np.array([-1, -6.0])
    eta = wf.reference.sample(sea, x=x, y=4, time=1.5).eta.values
    for level, got in zip(z, SteepCut(sea, x=x, y=[4], z=z)(1.5)["dynamic_pressure"], strict=True):
        points = np.column_stack([x, 0 * x + 4, level + eta * (1 + level / 11)])
        assert_allclose(
            got[0], wf.reference.probe(sea, points, time=1.5, fields="dynamic_pressure").dynamic_pressure, atol=30
        )


@pytest.mark.parametrize("heading", [0, 160])
@pytest.mark.parametrize("view", ["cutaway", "cloud"])
def test_a_slab_ends_at_the_wall_which_is_seen_from_the_water(view, heading):
    sea, settings = wf.load("regular", heading=heading, wall=300), ViewSettings(view=view, exaggeration=1, orbits=False)
    planned = make_view(sea, settings, "", 0.3)
    wall, *others = planned.picture(settings, (640, 360)).layers
    x = wall.attributes["a_position"][:, 0] * (1 if heading == 0 else -1)
    assert x.min() == pytest.approx(0.5) and x.max() > 0.52
    top = next(layer for layer in others if "surface.vert" in layer.shaders).attributes
    at_wall, span = top["a_place"][:, 0] == (0.5 if heading == 0 else -0.5), planned.complete_settings(settings).span
    points = np.column_stack(np.broadcast_arrays(300, span * top["a_place"][at_wall, 1], 0))
    assert_allclose(span * top["a_shift"][at_wall, 2], wf.reference.probe(sea, points).eta, atol=0.01)


def test_a_centre_behind_the_wall_is_moved_aloud_and_one_far_out_shows_no_wall():
    sea = wf.load("regular", wall=0)
    with pytest.warns(wf.ValidityWarning, match="the water ends at the wall"):
        assert make_view(sea, ViewSettings(view="section", centre=(20, 0)), "", 0.3)._barrier
    assert make_view(sea, ViewSettings(view="section", centre=(-900, 0)), "", 0.3)._barrier is None


def test_a_loop_keeps_the_wall():
    looped = loop_sea(wf.load("sea", components=8, wall=40), 60, 3)
    assert_allclose(wf.reference.probe(looped, [40, 2, -1], time=[0, 9], fields="u").u, 0, atol=1e-12)


def test_the_slider_goes_from_a_travelling_wave_to_a_standing_one():
    source = open_source("regular")
    assert dial_readings(source)["reflection"] == 0 and "spread" not in list_dials(dial_readings(source))
    standing, _ = set_dial(source, "reflection", 1)
    assert standing.sea == source.sea.with_wall()
    assert set_dial(standing, "depth", 30)[0].sea == wf.load("regular", depth=30, wall=0)
    with pytest.raises(wf.InputError, match="through the wall"):
        set_dial(standing, "current", 1)
    assert set_dial(set_dial(standing, "reflection", 0)[0], "current", 1)[0].sea == wf.load("regular", current=1)
    assert "reflection" not in list_dials(dial_readings(open_source("sea")))
    assert "current" not in list_dials(dial_readings(open_source("sea", wall=0)))


def test_the_height_slider_solves_a_steep_wave_again_and_stops_short_of_breaking():
    source = open_source(None, height=4, period=12, depth=10, steep=True)
    assert set_dial(source, "height", 6)[0].sea == wf.load(height=6, period=12, depth=10, steep=True)
    held, said = set_dial(source, "height", 7)
    assert "held" in said and held.sea.is_steep and held.limits[0].value < 0.91
