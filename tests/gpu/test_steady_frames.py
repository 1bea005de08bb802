"""What one steady frame asks of a GPU. The limits are the table in docs/gpu.md, so that page stays true."""

import re
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
from cards import CARDS, CONSUMER
from programs import compile_for
from recording import record
from work import STEADY, record_work

PAGE = Path(__file__).parents[2] / "docs" / "gpu.md"
COLUMNS = "calls", "launches", "waits", "arrays read"


def count_frame(card, frame):
    launches = sum(compile_for(card, call).launches for call in frame.calls)
    return len(frame.calls), launches, frame.waits, frame.arrays_read


def read_limits():
    rows = re.findall(r"^\| (.+?) ((?:\| \d+ ){4})\|$", PAGE.read_text(encoding="utf-8"), re.MULTILINE)
    return {work: [int(count) for count in re.findall(r"\d+", counts)] for work, counts in rows}


def test_a_steady_frame_keeps_to_the_limits(report):
    counts = {
        work: np.max([count_frame(card, record_work(card, work).steady) for card in CARDS], axis=0) for work in STEADY
    }
    rows = [("work", *COLUMNS), ["---"] * 5, *((work, *each) for work, each in counts.items())]
    report("One steady frame\n\n" + "\n".join(f"| {' | '.join(map(str, row))} |" for row in rows))
    limits = read_limits()
    assert list(limits) == list(counts)
    assert not [
        f"{work}: {count} {column}, over {limit}"
        for work in counts
        for column, count, limit in zip(COLUMNS, counts[work], limits[work], strict=True)
        if count > limit
    ]


def test_a_steady_frame_compiles_nothing():
    for work in STEADY:
        run = record_work(CONSUMER, work)
        assert not [call.name for call in run.steady.calls if call not in run.start.calls], work


def test_the_counts_see_calls_loops_and_every_kind_of_wait():
    transform = jax.jit(jnp.fft.fft)
    in_a_loop = jax.jit(lambda a: jax.lax.fori_loop(0, 50, lambda _, a: transform(a), a))
    ones = np.ones(64, np.complex64)
    with record(CONSUMER) as frame:
        first, second = transform(ones), transform(ones)
        np.concatenate([first, second, first])
        transform(ones).block_until_ready()
        jax.block_until_ready([transform(ones), transform(ones)])
        jax.device_get(-transform(ones))
    assert count_frame(CONSUMER, frame) == (7, 7, 4, 3)
    with record(CONSUMER) as frame:
        in_a_loop(ones)
    assert 50 <= count_frame(CONSUMER, frame)[1] < 200
