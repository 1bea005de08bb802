"""`wavefield check` passes here, and fails where something is wrong."""

import re
from types import SimpleNamespace

import jax
import numpy as np
import pytest

import wavefield as wf
from wavefield.cli import drawn_trials, trials
from wavefield.evaluation import planes
from wavefield.options.view import VIEWS


def test_check_runs_every_method_and_draws_every_view(cli, opengl):
    done = cli("check")
    assert done.status == 0, done.out
    assert all(re.search(rf"{method} .* ms  ok", done.out) for method in ("separable", "gridding", "direct", "record"))
    assert "OpenGL:" in done.out
    assert re.findall(r"(\w+) +looks sound", done.out) == list(VIEWS)


def test_check_fails_on_a_wrong_kernel_and_names_an_unused_gpu(cli, monkeypatch):
    right = planes._sum_gridded
    monkeypatch.setattr(planes, "_sum_gridded", lambda *arguments: right(*arguments) * 1.001)
    monkeypatch.setattr(drawn_trials, "VIEWS", ())
    monkeypatch.setattr(trials, "sys", SimpleNamespace(platform="linux"))
    listing = SimpleNamespace(stdout="GPU 0: Mock 9000 (UUID: GPU-1)\n")
    monkeypatch.setattr(trials, "shutil", SimpleNamespace(which=str))
    monkeypatch.setattr(trials, "subprocess", SimpleNamespace(run=lambda *_, **__: listing))
    done = cli("check")
    assert done.status == 1
    assert re.search(r"gridding .* MISMATCH", done.out)
    assert jax.default_backend() != "cpu" or ("Mock 9000" in done.out and "[cuda]" in done.out)


def test_the_cuda_extra_is_not_offered_where_it_does_nothing(monkeypatch):
    monkeypatch.setattr(trials, "sys", SimpleNamespace(platform="win32"))
    assert "WSL2" in trials._gpu_advice() and "[cuda]" not in trials._gpu_advice()


def refuse(_):
    raise RuntimeError("Shader compilation error in GL_FRAGMENT_SHADER")


@pytest.mark.parametrize(
    ("spoil", "fault"),
    [
        (lambda frames: [0 * frame for frame in frames], "100% of the frame is black"),
        (lambda frames: [0 * frame + 90 for frame in frames], "nearly blank"),
        (lambda frames: np.random.default_rng(0).integers(0, 256, np.shape(frames)), "noise"),
        (lambda frames: [frames[0]] * 2, "does not move"),
        (refuse, "Shader compilation"),
    ],
)
def test_check_fails_on_a_driver_that_draws_wrongly(spoil, fault, cli, monkeypatch, opengl):
    monkeypatch.setattr(trials, "_trials", lambda _: ())
    monkeypatch.setattr(drawn_trials, "VIEWS", ("section",))
    monkeypatch.setattr(wf, "frames", lambda sea, real=wf.frames, **options: spoil(list(real(sea, **options))))
    done = cli("check")
    assert done.status == 1 and re.search(f"section +FAULTY: .*{fault}", done.out)
