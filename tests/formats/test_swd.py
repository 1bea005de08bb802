"""SWD files, against what DNV's spectral_wave_data library read and computed."""

import math
import struct

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from support import random_sea

import wavefield as wf
from wavefield.formats.swd import is_swd, read_swd, write_swd

THREE_WAVES = {"amplitude": [1, 0.5, 0.25], "omega": 2 * math.pi / np.array([10, 8, 5]), "phase": [0, 40, 200]}


@pytest.fixture(scope="module")
def content(tmp_path_factory):
    path = tmp_path_factory.mktemp("swd") / "sea.swd"
    write_swd(path, random_sea(3))
    return path.read_bytes()


@pytest.mark.parametrize(("engine", "tolerance"), [(wf.reference, 1e-6), (wf, 1e-4)], ids=["oracle", "kernels"])
def test_kinematics_match_the_library(data, device, engine, tolerance):
    sea = read_swd((data / "swd/three_waves.swd").read_bytes(), "three_waves.swd")
    rows = np.genfromtxt(data / "swd/three_waves.csv", delimiter=",", names=True)
    points = np.column_stack([rows[axis] for axis in "xyz"])
    got = engine.probe(sea, points, time=rows["time"], fields=["eta", "velocity", "dynamic_pressure"])
    for name in got:
        assert_allclose(np.diag(got[name]), rows[name], 0, tolerance * (1e4 if name == "dynamic_pressure" else 1))


def test_we_write_the_bytes_that_the_library_read(data, tmp_path):
    write_swd(tmp_path / "sea.swd", wf.Sea.from_components(**THREE_WAVES, heading=[0, 30, -110], depth=30))
    ours, theirs = (tmp_path / "sea.swd").read_bytes(), (data / "swd/three_waves.swd").read_bytes()
    assert ours[:16] == theirs[:16]
    assert ours[-80:-48] == theirs[-80:-48]
    assert_allclose(np.frombuffer(ours[-48:], "<f4"), np.frombuffer(theirs[-48:], "<f4") % (2 * math.pi), rtol=2e-7)
    assert len(ours) == 102 + struct.unpack_from("<i", ours, 66)[0] + 48


@pytest.mark.parametrize("depth", [7.238, math.inf])
def test_round_trip(tmp_path, depth):
    sea = random_sea(depth=depth)
    written = write_swd(tmp_path / "sea.swd", sea)
    back = read_swd((tmp_path / "sea.swd").read_bytes(), "sea.swd")
    assert back == written
    assert (back.depth, back.gravity) == (depth, sea.gravity)
    for name in ("amplitude", "omega", "heading", "phase"):
        assert_allclose(getattr(back, name), getattr(sea, name), rtol=1e-7)


def test_a_negative_amplitude_is_half_a_turn(content):
    flipped = bytearray(content)
    flipped[-13] ^= 0x80
    assert read_swd(bytes(flipped), "a").phase - read_swd(content, "a").phase == pytest.approx([0, 0, 180])


def test_recognition(content):
    assert is_swd(content[:4])
    assert not is_swd(b"") and not is_swd(b"time,eta\n")


@pytest.mark.parametrize(
    ("damage", "message"),
    [
        (lambda whole: whole[:-1], "cut off"),
        (lambda whole: whole[:40], "cut off"),
        (lambda whole: whole + b"\0" * 16, "damaged"),
        (lambda whole: whole[3::-1] + whole[4:], "big-endian"),
        (lambda whole: whole[:8] + b"\2" + whole[9:], "shape 2, and only shape 6"),
        (lambda whole: whole[:-56] + struct.pack("<i", 2**30) + whole[-52:], "at most 1,000,000"),
        (lambda whole: whole[:-4] + struct.pack("<f", math.inf), "phase must be finite"),
    ],
)
def test_messages(content, damage, message):
    with pytest.raises(wf.InputError, match=f"cannot read bad.swd as SWD: .*{message}"):
        read_swd(damage(content), "bad.swd")


@pytest.mark.filterwarnings("ignore::wavefield.ValidityWarning", "error::RuntimeWarning")
@settings(max_examples=400)
@given(st.integers(0, 59), st.binary(max_size=6) | st.floats(width=32).map(struct.Struct("<f").pack), st.booleans())
@example(2, b"\x01\x00\x80\x7f", False)
def test_damage_gives_a_sea_or_a_message(content, word, patch, cut):
    start = max(len(content) - 4 * word, 0)
    damaged = content[:start] + patch + (b"" if cut else content[start + len(patch) :])
    try:
        sea = read_swd(damaged, "bad.swd")
    except wf.InputError as error:
        assert "bad.swd" in str(error)
    else:
        assert np.isfinite(wf.reference.probe(sea, [1, 2, 0], fields=["eta", "u"]).to_dataarray()).all()
