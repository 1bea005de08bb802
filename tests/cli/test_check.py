"""`wavefield check` passes here, and fails where something is wrong."""

import re
from contextlib import nullcontext
from types import SimpleNamespace
from typing import NamedTuple

import jax
import numpy as np
import pytest

import wavefield as wf
from wavefield.cli import drawn_trials, trials
from wavefield.evaluation import planes
from wavefield.options.view import VIEWS


def test_check_runs_every_method_and_draws_every_view(cli, monkeypatch, opengl):
    monkeypatch.setattr(drawn_trials, "TIMED_SIZE", drawn_trials._SIZE)  # whose kernels are compiled already
    monkeypatch.setattr(drawn_trials, "_TIMED_FRAMES", 2)
    done = cli("check")
    assert done.status == 0, done.out
    assert all(re.search(rf"{method} .* ms  ok", done.out) for method in ("separable", "gridding", "direct", "record"))
    assert "OpenGL:" in done.out
    assert re.findall(r"(\w+) +looks sound", done.out) == list(VIEWS)
    table = done.out.split("\n\n")[-1]
    assert len(re.findall(r"^\| \w+: .+? \| [\d.]+ ms", table, re.MULTILINE)) == 5
    rates = re.findall(r"^\| (\w+): .* \| ([\d.]+) frames a second", table, re.MULTILINE)
    assert [view for view, rate in rates if float(rate) > 0] == list(VIEWS)


class MockDevice(NamedTuple):
    platform: str
    device_kind: str
    seconds: float

    def __str__(self):
        return f"{self.platform}:0"


@pytest.mark.parametrize(
    ("has_cpu", "heading", "row"),
    [
        (True, "gpu:0 (Mock 9000) | cpu:0 (cpu)", "2.00 ms, 25.0 × the CPU's speed | 50.00 ms"),
        (False, "gpu:0 (Mock 9000)", "2.00 ms"),
    ],
)
def test_check_ends_with_a_table_that_compares_a_gpu_with_the_cpu(has_cpu, heading, row, cli, monkeypatch):
    in_use = []

    def local_devices(backend=None):
        if backend == "cpu" and not has_cpu:
            raise RuntimeError("Unknown backend cpu")
        return [MockDevice("cpu", "cpu", 0.05) if backend == "cpu" else MockDevice("gpu", "Mock 9000", 0.002)]

    def exact_trial(sea):
        expected = wf.reference.sample(sea, x=[0], fields=trials._FIELDS)
        return [("direct", "a point", lambda: expected, expected)]

    mock = SimpleNamespace(__version__="9", local_devices=local_devices)
    mock.default_device = lambda device: nullcontext(in_use.append(device))
    monkeypatch.setattr(trials, "jax", mock)
    monkeypatch.setattr(trials, "_trials", exact_trial)
    monkeypatch.setattr(trials, "_time_best_run", lambda run: (run(), in_use[-1].seconds))
    monkeypatch.setattr(trials, "draw_each_view", lambda: drawn_trials.Drawn("Mock GL", {"ocean": 143.0}))
    done = cli("check")
    first, rule, *rows = done.out.split("OpenGL: Mock GL\n\n")[1].splitlines()
    assert done.status == 0 and "No NVIDIA" not in done.out
    assert (first, rows[0]) == (f"| work | {heading} |", f"| direct: a point | {row} |")
    assert rows[1].startswith("| ocean: 1280 × 720, off screen | 143.0 frames a second |")
    assert {line.count("|") for line in (rule, *rows)} == {first.count("|")}


def test_check_fails_on_a_wrong_kernel_and_names_an_unused_gpu(cli, monkeypatch):
    right = planes._sum_listed_in_line
    monkeypatch.setattr(planes, "_sum_listed_in_line", lambda *arguments: right(*arguments) * 1.001)
    monkeypatch.setattr(drawn_trials, "VIEWS", ())
    monkeypatch.setattr(trials, "sys", SimpleNamespace(platform="linux"))
    listing = SimpleNamespace(stdout="GPU 0: Mock 9000 (UUID: GPU-1)\n")
    monkeypatch.setattr(trials, "shutil", SimpleNamespace(which=str))
    monkeypatch.setattr(trials, "subprocess", SimpleNamespace(run=lambda *_, **__: listing))
    done = cli("check")
    assert done.status == 1
    assert re.search(r"gridding .* MISMATCH", done.out)
    assert re.search(r"\| gridding: .* \| MISMATCH \|", done.out)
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
    assert "off screen | FAULTY |" in done.out
