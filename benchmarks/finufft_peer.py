"""FINUFFT summing the same fields, at whichever of its settings is fastest within the same accuracy."""

import itertools
import os

import finufft
import numpy as np

from benchmarks.timing import best_of
from wavefield.seas.modes import modes_of
from wavefield.theory.fields import FIELDS
from wavefield.theory.pairs import bound_rows
from wavefield.theory.profiles import profile

LIMIT = 1e-4


class Peer:
    """A square grid of unit spacing. Several planes go two to a transform, as its real and imaginary parts."""

    def __init__(self, sea, side, fields, z, *, dtype, **settings):
        modes, levels = modes_of(sea), np.reshape(z, (-1, 1))
        rows = np.concatenate(
            [
                FIELDS[name].gain(modes)
                * (profile(kind, sea.wavenumber, levels, modes.finite_depth) if kind else [[1]])
                for name, kind in ((name, FIELDS[name].profile) for name in fields)
            ]
        )
        # Equal scales keep a large field's error out of the small field that shares its transform.
        self.scales = np.repeat([np.linalg.norm(FIELDS[name].gain(modes)) for name in fields], len(rows) // len(fields))
        rows = rows / self.scales[:, None] * np.exp(2j * np.pi * modes.turns(side // 2, side // 2, 0))
        points, self.omega, self.paired = 2 * np.pi * np.array([modes.per_y, modes.per_x]), sea.omega, len(rows) > 1
        if self.paired:
            rows = np.hstack([rows[::2] + 1j * rows[1::2], rows[::2].conj() + 1j * rows[1::2].conj()]) / 2
            points, self.omega = np.hstack([points, -points]), np.append(sea.omega, -sea.omega)
        self.rows, self.out = rows.astype(dtype), np.empty((len(rows), side, side), dtype)
        self.plan = finufft.Plan(1, (side, side), len(rows), dtype=dtype, fftw=0, showwarn=0, **settings)
        self.plan.setpts(*np.ascontiguousarray(points, self.out.real.dtype))
        self.settings = f"{dtype}, " + ", ".join(f"{name} {value:g}" for name, value in settings.items())

    def __call__(self, time=1.0):
        self.plan.execute(self.rows * np.exp(1j * self.omega * time).astype(self.rows.dtype), out=self.out)

    def planes(self):
        parts = np.stack([self.out.real, self.out.imag][: 1 + self.paired], axis=1)
        return parts.reshape(-1, *self.out.shape[1:]) * self.scales[:, None, None]


class PairPeer:
    """η at t = 1 s of a second-order sea whose waves all pair."""

    def __init__(self, sea, side, *, dtype, **settings):
        free, self.out = modes_of(sea), np.empty((side, side), dtype)
        rows = list(bound_rows(free))
        kx, ky, elevation = (np.concatenate([getattr(r, name) for r in rows]) for name in ("kx", "ky", "elevation"))
        points = -np.array([np.append(ky, free.ky), np.append(kx, free.kx)])
        self.plan = finufft.Plan(1, (side, side), dtype=dtype, fftw=0, showwarn=0, **settings)
        self.plan.setpts(*np.ascontiguousarray((points + np.pi) % (2 * np.pi) - np.pi, self.out.real.dtype))
        self.settings = f"{dtype}, " + ", ".join(f"{name} {value:g}" for name, value in settings.items())
        phasors = np.exp(2j * np.pi * free.turns(side // 2, side // 2, 1.0)[0])
        pairs = elevation * phasors[:, None] * np.where(np.triu(np.ones(kx.shape)), phasors, phasors.conj())
        self.strengths = np.append(pairs, free.elevation * phasors).astype(dtype)

    def __call__(self):
        """The transform alone: the pairs' coefficients are ready, which ours are not."""
        self.plan.execute(self.strengths, out=self.out)

    def planes(self):
        return self.out.real


def best_peer(make_peer, error_of):
    """The fastest accurate peer, and its error."""
    accurate = []
    for dtype, upsampfac, nthreads in itertools.product(("complex64", "complex128"), (1.25, 2.0), {1, os.cpu_count()}):
        for eps in (1e-4,) if dtype == "complex64" else (3e-5, 1e-5, 3e-6, 1e-6):
            try:
                peer = make_peer(dtype=dtype, eps=eps, upsampfac=upsampfac, nthreads=nthreads)
                peer()
            except RuntimeError:  # it refuses a tolerance beyond the precision's reach
                break
            if (error := error_of(peer.planes())) <= LIMIT:
                accurate.append((peer, error))
                break
    return accurate[np.argmin(best_of(*(peer for peer, _ in accurate), rounds=3, repeats=2))]
