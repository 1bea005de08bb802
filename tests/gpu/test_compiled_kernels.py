"""Every kernel compiles for each card, at full precision and within its budget."""

import ast
from pathlib import Path

import jax
import jax.numpy as jnp
import numpy as np
import pytest
from cards import CARDS
from programs import compile_for
from recording import record
from work import IN_FLOAT64, PLANS, budget_for, record_work

import wavefield

each_card = pytest.mark.parametrize("card", CARDS, ids=lambda card: card.name)


@each_card
@pytest.mark.parametrize("work", PLANS)
def test_the_work_compiles_and_keeps_the_rules(work, card):
    run = record_work(card, work)
    assert run.calls
    for call in run.calls:
        program = compile_for(card, call)
        assert not program.loose_products, call.name
        assert not program.open_loops, call.name
        assert program.temporary_bytes <= budget_for(card, work), call.name
    in_float64 = [call.name for call in run.calls if compile_for(card, call).has_float64]
    assert bool(in_float64) == (work in IN_FLOAT64), in_float64


def name_of(node):
    return getattr(node, "attr", None) or getattr(node, "id", None)


def find_kernels():
    """Each mention of `jit` in the package, with the first line of the function that it compiles, if that is plain."""
    for path in Path(wavefield.__file__).parent.rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
        functions = [node for node in nodes if isinstance(node, ast.FunctionDef)]
        starts = {each.name: [*each.decorator_list, each][0].lineno for each in functions}
        compiled = {
            node.func: starts.get(name_of(node.args[0])) for node in nodes if isinstance(node, ast.Call) and node.args
        }
        for decorators in (each.decorator_list for each in functions):
            compiled |= {part: decorators[0].lineno for decorator in decorators for part in ast.walk(decorator)}
        yield from ((str(path), node.lineno, compiled.get(node)) for node in nodes if name_of(node) == "jit")


def test_the_work_reaches_every_kernel():
    """If this fails for a new kernel, add some work that uses it to work.py."""
    calls = [call for card in CARDS for work in PLANS for call in record_work(card, work).calls]
    reached = {source for call in calls for source in call.list_sources()}
    kernels = list(find_kernels())
    assert len(kernels) > 10
    assert not [f"{path}:{line}" for path, line, start in kernels if (path, start) not in reached]


@each_card
def test_the_rules_catch_what_breaks_them(card):
    def compile_one(function, dtype=np.float32):
        with jax.enable_x64(dtype == np.float64), record(card) as recording:
            jax.jit(function)(np.ones((512, 512), dtype))
        (call,) = recording.calls
        return compile_for(card, call)

    assert compile_one(lambda a: a @ a).loose_products
    exact = compile_one(lambda a: jnp.matmul(a, a, precision="highest"))
    assert exact.products and not exact.loose_products
    assert compile_one(lambda a: jax.lax.while_loop(lambda a: a[0, 0] < 9, lambda a: 2 * a, a)).open_loops
    assert compile_one(lambda a: a + 1, np.float64).has_float64
    assert compile_one(lambda a: jnp.fft.fft(a).real).temporary_bytes >= 8 * 512**2
