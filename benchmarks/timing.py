"""Timing on a machine whose speed drifts."""

import time

import jax


def once(function):
    """The result, and the seconds it took."""
    started = time.perf_counter()
    result = jax.block_until_ready(function())
    return result, time.perf_counter() - started


def best_of(*functions, rounds=12, repeats=8, rest=0.02):
    """Each function's best time. They take turns, so that a slow spell falls on all alike."""
    best = [float("inf")] * len(functions)
    for _ in range(rounds):
        for index, function in enumerate(functions):
            time.sleep(rest)  # lets the last one's spinning threads go to sleep
            best[index] = min(best[index], *(once(function)[1] for _ in range(repeats)))
    return best
