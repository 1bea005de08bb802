"""Videos and pictures as files."""

import os
import re
import signal
import subprocess
import sys
import time

import imageio.v3 as iio
import imageio_ffmpeg
import numpy as np
import pytest
from PIL import Image, ImageSequence
from support import run_python

import wavefield as wf
from wavefield.graphics.film import frames as film
from wavefield.graphics.views.section import Section

pytestmark = pytest.mark.usefixtures("opengl")

SEA = wf.Sea.regular(height=2, period=4)
SMALL = {"size": (322, 182), "duration": 0.5, "fps": 24}


def decoded(path):
    reader = imageio_ffmpeg.read_frames(str(path))
    facts = next(reader)
    return facts, [np.frombuffer(frame, np.uint8).reshape(*facts["size"][::-1], 3) for frame in reader]


@pytest.mark.parametrize("name", ["sea.mp4", pytest.param("-odd: name %d; $(x).webm", marks=pytest.mark.posix)])
def test_a_video_has_the_size_rate_count_and_colours_asked_for(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    facts, frames = decoded(wf.render(SEA, name, **SMALL).absolute())
    assert (facts["size"], facts["fps"], len(frames)) == ((322, 182), 24, 12)
    assert "bt709" in facts["pix_fmt"]
    for got, drawn in zip(frames, wf.frames(SEA, **SMALL), strict=True):
        assert np.abs(got.astype(int) - drawn).mean() < 4
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_a_gif_loops_and_keeps_time(tmp_path):
    with Image.open(wf.render(SEA, tmp_path / "sea.gif", size=(161, 91), duration=1, fps=30)) as gif:
        delays = [frame.info["duration"] for frame in ImageSequence.Iterator(gif)]
        assert (gif.size, gif.info["loop"], len(delays)) == ((161, 91), 0, 30)
    assert sum(delays) == pytest.approx(1000, abs=10)
    assert [path.name for path in tmp_path.iterdir()] == ["sea.gif"]


def test_one_png_and_numbered_ones(tmp_path):
    drawn = list(wf.frames(SEA, **SMALL))
    assert np.array_equal(iio.imread(wf.render(SEA, tmp_path / "one.png", **SMALL)), drawn[0])
    wf.render(SEA, tmp_path / "f-%03d.png", **SMALL)
    assert sorted(path.name for path in tmp_path.iterdir()) == [*(f"f-{n:03}.png" for n in range(12)), "one.png"]
    assert np.array_equal(iio.imread(tmp_path / "f-011.png"), drawn[11])
    with pytest.warns(UserWarning, match="f-006.png and any after it are from an earlier"):
        wf.render(SEA, tmp_path / "f-%03d.png", **SMALL | {"fps": 12})


def test_a_still_computes_one_picture(tmp_path, monkeypatch):
    times, picture = [], Section.picture
    monkeypatch.setattr(Section, "picture", lambda view, now, size: times.append(now.time) or picture(view, now, size))
    wf.render(SEA, tmp_path / "one.png", view="section", time=3, **SMALL)
    assert times == [3]


@pytest.mark.parametrize("name", ["100%done.png", "100%done.gif", "%d.gif", "50%.png", "up 5%2days.png"])
def test_a_percent_sign_that_numbers_nothing_is_text(name, tmp_path):
    assert wf.render(SEA, tmp_path / name, view="section", size=(64, 36), duration=0.1).is_file()
    assert [path.name for path in tmp_path.iterdir()] == [name]


def test_a_number_may_follow_such_text_or_run_into_a_word(tmp_path):
    for name in ("100%done-%d.png", "%02dth.png"):
        wf.render(SEA, tmp_path / name, view="section", size=(64, 36), duration=1, fps=1)
    assert sorted(path.name for path in tmp_path.iterdir()) == ["00th.png", "100%done-0.png"]


def test_4k(tmp_path):
    assert iio.imread(wf.render(SEA, tmp_path / "big.png", size=(3840, 2160), view="section")).shape == (2160, 3840, 3)


def test_edges_are_anti_aliased():
    frame = next(wf.frames(wf.Sea.regular(height=0, period=8, depth=30), size=(640, 360), labels=False, orbits=False))
    blue = frame[:150, 250:420, 2].astype(int)  # the far edge of the water, against the backdrop
    edge = np.argmax(np.diff(blue, axis=0), axis=0)
    steps, whole = np.diff(blue, axis=0).max(axis=0), blue[edge + 3, np.arange(170)] - blue[edge - 2, np.arange(170)]
    assert np.mean(steps < 0.9 * whole) > 0.5


def test_a_loop_too_short_for_the_sea_warns():
    with pytest.warns(wf.ValidityWarning, match=r"loop of 3 s is too short.*multiple of 4 s"):
        next(wf.frames(SEA, size=(64, 36), duration=3, loop=True))


def test_frames_stream():
    computed = []
    stream = film.map_ahead(computed.append, range(1000))
    next(stream)
    stream.close()
    assert len(computed) <= 2


@pytest.mark.parametrize(
    ("name", "flags", "message"),
    [
        ("a.mp4", "--size 641x360", "even width and height.*642x360"),
        ("a.mp4", "--size 8000x4000", "too large"),
        ("a.mp4", "--size big", "such as 1280x720"),
        ("a.avi", "", r"\.mp4, \.webm"),
        ("a.gif", "--fps 60", "at most 50"),
        ("a.mp4", "--fps 0", "fps must be above 0"),
        ("a.mp4", "--duration nan", "duration must be finite"),
        ("a.mp4", "--duration 1e9", "10,000,000"),
        ("a.mp4", "--view ocaen", "Did you mean 'ocean'"),
        ("a.mp4", "--loop --drift", "cannot have drift"),
        ("a.mp4", "--view ocean --body 5,3", "body does not apply to the ocean view"),
        ("a.mp4", "--view section --azimuth 0", "azimuth does not apply to the section view"),
        ("a.mp4", "--view ocean --elevation 60", "at most 30"),
        ("a.mp4", "--body 3", "two numbers"),
        ("a.mp4", "--body 3,100", "aground"),
        ("a.mp4", "--hs -1", "hs must be at least 0"),
        ("missing/a.mp4", "", "does not exist"),
    ],
)
def test_bad_input_is_refused_and_leaves_nothing(name, flags, message, cli, tmp_path):
    done = cli("render", "regular" if "--hs" not in flags else "sea", "-o", tmp_path / name, *flags.split())
    assert done.status == 2
    assert re.search(message, done.err), done.err
    assert not list(tmp_path.iterdir())


@pytest.mark.posix
@pytest.mark.parametrize("name", ["sea.mp4", "sea.gif"])
@pytest.mark.parametrize("script", ["echo broken >&2; exit 1", "cat >/dev/null; echo broken >&2; exit 1"])
def test_a_failing_encoder_leaves_the_earlier_file(script, name, cli, tmp_path, monkeypatch):
    encoder, target = tmp_path / "encoder", tmp_path / name
    encoder.write_text(f"#!/bin/sh\n{script}\n")
    encoder.chmod(0o755)
    monkeypatch.setenv("IMAGEIO_FFMPEG_EXE", str(encoder))
    target.write_text("earlier")
    done = cli("render", "regular", "-o", target, "--size", "320x180", "--duration", "0.2")
    assert done.status == 1
    assert done.err.endswith(f"could not write {target}: the encoder, ffmpeg, failed: broken\n")
    assert target.read_text() == "earlier" and len(list(tmp_path.iterdir())) == 2


@pytest.mark.posix
def test_a_full_disk_leaves_the_earlier_files(tmp_path):
    names = ["sea.mp4", "sea.png", "sea.gif", "sea-0.png"]
    for name in names:
        (tmp_path / name).write_text("earlier")
    program = """
        import resource, sys
        from wavefield.cli import run

        sys.dont_write_bytecode = True  # or the limit would leave cut files in the import cache
        resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096))
        for name in ("sea.mp4", "sea.png", "sea.gif", "sea-%d.png"):
            print(run(["render", "regular", "-o", name, "--size", "320x180", "--duration", "0.5"]))
    """
    assert run_python(program, cwd=tmp_path, MESA_SHADER_CACHE_DISABLE="true").split() == ["1"] * 4
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == dict.fromkeys(names, "earlier")


@pytest.mark.posix
def test_ctrl_c_leaves_the_earlier_file(tmp_path):
    (tmp_path / "sea.mp4").write_text("earlier")
    command = [sys.executable, "-m", "wavefield", "render", "regular", "-o", "sea.mp4", "--duration", "600"]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True, start_new_session=True) as job:
        deadline = time.monotonic() + 90
        while not any(tmp_path.glob(".*.partial")) and time.monotonic() < deadline and job.poll() is None:
            time.sleep(0.05)
        os.killpg(job.pid, signal.SIGINT)  # as a terminal does: the encoder gets it too
        errors = job.communicate(timeout=60)[1]
    assert (job.returncode, errors) == (130, "error: interrupted; any earlier output is as it was\n")
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == {"sea.mp4": "earlier"}


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have OpenGL and a display")
def test_with_no_opengl_drawing_is_refused_and_sampling_works(tmp_path):
    program = """
        import contextlib, ctypes.util, os, sys
        from wavefield.cli import run

        find = ctypes.util.find_library
        ctypes.util.find_library = lambda name: None if name in ("GL", "EGL", "fontconfig") else find(name)
        with contextlib.redirect_stderr(sys.stdout):
            statuses = [run(words.split()) for words in ("render -o a.mp4", "view", "sample -o a.nc --x 0:9:1")]
        print(statuses, os.listdir())
    """
    out = run_python(program, cwd=tmp_path, DISPLAY="", WAYLAND_DISPLAY="")
    assert "apt-get install libegl1" in out and "no display" in out and "Traceback" not in out
    assert out.endswith("[2, 2, 0] ['a.nc']\n")


def test_a_buoy_spectrum_becomes_a_video(data, cli, tmp_path):
    buoy, video = data / "spectra/ndbc_realtime/41010.data_spec", tmp_path / "sea.mp4"
    done = cli("render", buoy, "--record", "2020-06-01T00:50", "-o", video, "--duration", "0.2")
    facts, frames = decoded(video)
    assert (done.status, facts["size"], len(frames)) == (0, (1280, 720), 6)
    assert np.abs(frames[0].astype(int) - frames[-1]).mean() > 0.5
