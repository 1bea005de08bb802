"""Kinematics for SeaState, read back as its `WaveMod` 6 reader does, from the printed settings alone."""

import math
import re
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import assert_matches, random_sea

import wavefield as wf
from wavefield.sampling.chunks import Chunks
from wavefield.sampling.flags import Flags, FormatOptions
from wavefield.sampling.outputs.seastate.grid import SeaStateGrid
from wavefield.sampling.outputs.seastate.output import SeaStateJob, SeaStateOutput
from wavefield.sampling.workspace import workspace
from wavefield.sampling.write import write_job
from wavefield.seas.modes import modes_of

SEA = random_sea(12, wavenumbers=(0.03, 0.3))
AXES = {"x": np.arange(-6.0, 6, 2), "y": np.array([0, 3.0, 6]), "z": np.array([-20.0, -10, -5]), "time": np.arange(5.0)}
FILES = {
    "u": "Vxi",
    "v": "Vyi",
    "w": "Vzi",
    "acceleration_x": "Axi",
    "acceleration_y": "Ayi",
    "acceleration_z": "Azi",
    "dynamic_pressure": "DynP",
    "eta": "Elev",
}
SMALL = ("--format", "seastate", "--x", "1", "--y", "1", "--z", "-2,-1", "--method", "separable")


def job_of(sea, **flags):
    return SeaStateJob(SeaStateOutput.complete_flags(Flags(**flags)), sea)


def settings_in(report):
    return {name: text.strip('"') for name, text in re.findall(r"^  (\w+) +(.*)$", report, re.MULTILINE)}


def read(folder, report):
    settings = settings_in(report)
    nx, ny, nz = (int(settings[name]) for name in ("NX", "NY", "NZ"))
    half_x, half_y, depth, duration, step = (
        float(settings[name]) for name in ("X_HalfWidth", "Y_HalfWidth", "Z_Depth", "WaveTMax", "WaveDT")
    )
    axes = {
        "time": step * np.arange(math.ceil(duration / step) + 1),
        "z": depth * (np.cos(np.arange(nz)[::-1] * np.pi / (2 * (nz - 1))) - 1),
        "y": half_y * (np.arange(2 * ny - 1) / (ny - 1) - 1),
        "x": half_x * (np.arange(2 * nx - 1) / (nx - 1) - 1),
    }
    fields = {}
    for name, ending in FILES.items():
        rows = np.loadtxt(folder / f"{settings['WvKinFile']}.{ending}", skiprows=13, comments=None)
        assert rows.shape[1] == 2 * nx - 1
        fields[name] = rows.reshape([len(axis) for dim, axis in axes.items() if (dim, name) != ("z", "eta")])
    return SimpleNamespace(axes=axes, fields=fields, settings=settings)


@pytest.mark.parametrize("chunk", [(6, 4, 5, 7), (4, 3, 2, 3), (4, 3, 5, 7), (1, 4, 2, 7)])
def test_every_node_has_the_oracles_value_however_the_blocks_are_cut(tmp_path, chunk):
    job, said = job_of(SEA, axes=AXES), []
    whole = job.compute(job.whole)  # once, since each shape of chunk would be compiled anew
    job.compute = lambda part: {
        name: v[part[0], :, *part[2:]] if name == "eta" else v[part] for name, v in whole.items()
    }
    job.chunks = lambda: Chunks(tuple(job.sizes.values()), chunk)
    got = read(tmp_path, write_job(job, tmp_path / "waves", "seastate", say=said.append))
    assert got.fields["u"].shape == (6, 4, 5, 7)
    assert_matches(SEA, got.fields, wf.reference.sample(SEA, **got.axes, fields=list(FILES)))
    stated = 1000 * float(re.search(r"about ([\d.]+) kB", said[0])[1])
    assert 0 < stated - sum(path.stat().st_size for path in (tmp_path / "waves").iterdir()) < 40e3


def test_a_directional_second_order_sea_on_a_current_goes_whole_and_from_its_start(tmp_path):
    sea = SEA.with_current(wf.Current(speed=0.5, heading=40, profile="power")).second_order()
    report = write_job(job_of(sea, axes=AXES | {"time": 100 + AXES["time"]}), tmp_path / "waves", "seastate")
    got = read(tmp_path, report)
    expected = wf.reference.sample(sea, **got.axes | {"time": 100 + got.axes["time"]}, fields=list(FILES))
    assert_matches(sea, got.fields, expected)
    assert got.settings["CurrMod"] == "0"
    assert all(words in report for words in ("include the current", "second-order", "time 0 is the sea's 100 s"))


def test_stretching_is_left_to_seastate_and_a_repeating_sea_gives_the_record(tmp_path, cli):
    done = cli("sample", "--height", 3, "--period", 7.3, *SMALL, "--stretching", "wheeler", "-o", tmp_path / "waves")
    got, sea = read(tmp_path, done.out), wf.Sea.regular(height=3, period=7.3)
    assert (got.settings["WaveStMod"], got.settings["WaveTMax"]) == ("3", "7.3")
    assert_matches(sea, got.fields, wf.reference.sample(sea, **got.axes, fields=list(FILES)))  # troughs are not dry
    assert "may run for any time" in done.out
    assert settings_in((tmp_path / "waves/wavefield.txt").read_text(encoding="utf-8")) == got.settings


@pytest.mark.parametrize(
    ("flags", "cause"), [(("--time", 5), "does not repeat"), (("--ramp", 4), "starts again from calm")]
)
def test_a_jump_at_the_wrap_is_announced(tmp_path, cli, flags, cause):
    done = cli("sample", "--height", 1, "--period", 8, *SMALL, *flags, "-o", tmp_path / "waves")
    assert f"{cause}, so the waves jump" in done.out


def test_the_stated_error_is_that_of_a_cubic_through_the_files_nodes(tmp_path):
    sea = wf.Sea.regular(height=1, period=4)
    axes = {"x": np.array([-10, -5.0]), "y": np.ones(()), "z": np.array([-1, 0.0]), "time": np.arange(40) / 10}
    report = write_job(job_of(sea, axes=axes), tmp_path / "waves", "seastate")
    got = read(tmp_path, report)
    midway = got.fields["eta"][:-1, 1, :4] @ np.array([-1, 9, 9, -1]) / 16
    exact = wf.reference.sample(sea, x=-2.5, time=got.axes["time"][:-1]).eta.values
    assert f"about {100 * np.std(midway - exact) / np.std(exact):.1f} % in elevation" in report
    assert "A step of 1.5 in --x would suit" in report


@pytest.mark.parametrize(
    ("axes", "words"),
    [
        ({"z": np.array(-50.0)}, r"2\.4 % .* by 0\.48 m/s in the current at z = -49\.5 m\. A range"),
        ({}, r"3\.0 % .* by 0\.031 m/s in the current at z = -47 m\. Below z = -49 m the current stays at 0\.63 m/s"),
    ],
)
def test_the_stated_error_between_levels_is_the_one_that_seastate_makes(tmp_path, axes, words):
    """The expected figures are the differences of SeaState 5.0's driver from the oracle."""
    tide = wf.Current(1.1, profile="power")
    sea = wf.load(hs=4, tp=10, spread=30, depth=50, repeat_period=60, components=24, current=tide, doppler=False)
    with workspace(tmp_path / "waves") as work:
        assert re.search(words, SeaStateOutput(job_of(sea, axes=axes), work, FormatOptions()).report())


@pytest.mark.parametrize("preset", ["storm", "crossing", "flume"])
def test_the_chosen_grid_is_modest_and_fine_enough_for_any_scale_of_sea(preset):
    sea = wf.load(preset)
    grid = SeaStateGrid.to_cover(sea, modes_of(sea), {})
    assert max(grid.nx, grid.ny) <= 10
    assert grid.z_depth <= sea.depth
    time = np.linspace(0, 50 * sea.tp, 200)
    line = wf.reference.sample(sea, x=grid.spacings[0] * np.array([-1, 0, 1, 2, 0.5]), time=time).eta.values
    assert np.std(line @ np.array([-1, 9, 9, -1, -16]) / 16) < 0.012 * sea.hs / 4


@given(st.floats(0.1, 2e4), st.integers(1, 100_000))
def test_seastate_counts_the_steps_that_were_written(duration, steps):
    shape = {"x_half_width": 1, "y_half_width": 1, "z_depth": 1, "nx": 2, "ny": 2, "nz": 2}
    step = SeaStateGrid(**shape, start=0, duration=duration, steps=steps).time_step
    assert math.ceil(duration / step) == steps
    assert steps * step == pytest.approx(duration, rel=1e-13)


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--stretching extrapolation", "cannot extrapolate"),
        ("--fields u", "leave out --fields"),
        ("--x 0,1,5", "--x must be evenly spaced"),
        ("--y 500000:500010:1", "centred on the origin"),
        ("--z -5:3:1", "at or below 0"),
        ("--z -40", "below the bed"),
        ("--time 0", "the record's length"),
        ("--time 1e12", "shorten --time"),
        ("--pixels 64", "--pixels is for"),
    ],
)
def test_what_seastate_cannot_take_is_refused(tmp_path, cli, flags, words):
    sea = ("--height", 1, "--period", 8, "--depth", 30)
    done = cli("sample", *sea, "--format", "seastate", *flags.split(), "-o", tmp_path / "waves")
    assert done.status and words in done.err
    assert not list(tmp_path.iterdir())
