"""A million scattered points, against FINUFFT's type 3 and against our own direct sum."""

import itertools
import os

import finufft
import jax
import numpy as np

import wavefield as wf
from benchmarks.finufft_peer import LIMIT
from benchmarks.kernels import deviation, jonswap_sea
from benchmarks.timing import best_of, once
from wavefield.seas.modes import modes_of

POINTS = np.random.default_rng(0).uniform([0, 0, -40], [1000, 1000, 0], (1_000_000, 3))
CHECKED = slice(None, None, 200)
FLOW = ("u", "v", "w", "dynamic_pressure")


class Peer:
    """η by a type 3 transform. Its points are centred and made contiguous beforehand, at no charge."""

    def __init__(self, sea, **settings):
        self.modes, self.settings = modes_of(sea), settings
        real = np.dtype(settings["dtype"]).type(0).real.dtype
        self.rates = [(-k).astype(real) for k in (self.modes.kx, self.modes.ky)]
        self.places = [(POINTS[:, axis] - 500).astype(real) for axis in (0, 1)]
        self.out = np.empty(len(POINTS), settings["dtype"])

    def planned(self):
        self.plan = finufft.Plan(3, 2, isign=1, showwarn=0, **self.settings)
        self.plan.setpts(*self.rates, None, *self.places)
        return self.frame()

    def frame(self):
        strengths = self.modes.elevation * np.exp(2j * np.pi * self.modes.turns(500, 500, 1.0)[0])
        return self.plan.execute(strengths.astype(self.out.dtype), out=self.out).real


def accurate_peers(sea, error_of):
    """At each precision, oversampling and thread count, the loosest tolerance that meets the limit."""
    for dtype, upsampfac, nthreads in itertools.product(("complex64", "complex128"), (1.25, 2.0), {1, os.cpu_count()}):
        for eps in (1e-4, 3e-5, 1e-5, 3e-6):
            peer = Peer(sea, dtype=dtype, eps=eps, upsampfac=upsampfac, nthreads=nthreads)
            try:
                peer.error = error_of(peer.planned())
            except RuntimeError:  # it refuses a tolerance beyond the precision's reach
                break
            if peer.error <= LIMIT:
                yield peer
                break


def report(label, ours, error, theirs, peer_error, target, remark):
    print(
        f"{label:42}{ours * 1e3:8.0f}{error:9.0e}{theirs * 1e3:9.0f}{peer_error:9.0e}{theirs / ours:7.1f}{target:7}"
        f"  {remark}"
    )


def elevation(count):
    sea = jonswap_sea(count)
    true = wf.reference.probe(sea, POINTS[CHECKED], time=1.0).eta.values

    def error_of(eta):
        return np.abs(np.asarray(eta)[CHECKED] - true).max() / deviation(sea, "eta")

    jax.clear_caches()
    result, first = once(lambda: wf.probe(sea, POINTS, time=1.0))
    peers, step = list(accurate_peers(sea, error_of)), wf.evaluator(sea, points=POINTS)
    for label, action, ours, eta, target in (
        ("set-up included", "planned", lambda: wf.probe(sea, POINTS, time=1.0), result.eta, 1.5),
        ("later frames", "frame", lambda: step(1.0), step(1.0)["eta"], 1.5),
    ):
        peer = peers[np.argmin(best_of(*(getattr(each, action) for each in peers), rounds=2, repeats=1))]
        fast, theirs = best_of(ours, getattr(peer, action), rounds=8, repeats=2)
        settings = ", ".join(f"{name} {value}" for name, value in peer.settings.items())
        remark = f"first call {first:.2f} s; {settings}" if action == "planned" else settings
        report(f"η, {count:,} components, {label}", fast, error_of(eta), theirs, peer.error, target, remark)


def flow():
    sea = jonswap_sea(4096)
    true = wf.reference.probe(sea, POINTS[CHECKED], time=1.0, fields=FLOW)
    times, errors = [], []
    for method in ("auto", "direct"):
        runs = [once(lambda m=method: wf.probe(sea, POINTS, time=1.0, fields=FLOW, method=m)) for _ in range(2)]
        times.append([seconds for _, seconds in runs])
        errors.append(max(abs(runs[0][0][n].values[CHECKED] - true[n].values).max() / deviation(sea, n) for n in FLOW))
    remark = f"first call {times[0][0]:.2f} s; the peer is our direct sum"
    report("u v w p, 4,096 components, set-up included", min(times[0]), errors[0], min(times[1]), errors[1], 5, remark)


def main():
    print(f"\n{'1,000,000 points in 1 km² × 40 m':42}      ms    error  peer ms    error  ratio target")
    for count in (256, 1024, 4096, 16384):
        elevation(count)
    flow()
