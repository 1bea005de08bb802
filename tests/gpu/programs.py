"""A recorded call compiled for a card, and what the compiler's output says of it."""

import re
from functools import cache, cached_property

import jax
import numpy as np
from cards import sharding_on
from jax.extend.core import jaxpr_as_fun
from jaxlib import _hlo, _jax

_COMPUTATION = re.compile(r"^(?:ENTRY )?%(\S+) \(.*\{\n((?:.*\n)*?)\}", re.MULTILINE)
_OPERATION = re.compile(r" = .*? ([a-z-]+)\(")
# These only name memory. Any other operation, outside a fusion, is a launch.
_FREE = {"parameter", "constant", "bitcast", "tuple", "get-tuple-element", "while", "call", "conditional"}


class Program:
    def __init__(self, compiled):
        self.text = compiled.as_text()
        self.temporary_bytes = compiled.memory_analysis().temp_size_in_bytes
        self._computations = {found[1]: found for found in _COMPUTATION.finditer(self.text)}
        self._entry = re.search(r"^ENTRY %(\S+)", self.text, re.MULTILINE)[1]

    @property
    def products(self):
        """The lines that take a product, in XLA's own code or by a library."""
        return re.findall(r'.*(?: dot\(| convolution\(|custom_call_target="__cu(?:blas|dnn)).*', self.text)

    @property
    def loose_products(self):
        """Those that the card may round to TF32 or less."""
        exact = (
            "operand_precision={highest,highest}",
            '"operand_precision":["HIGHEST","HIGHEST"],"algorithm":"ALG_UNSET"',
        )
        return [line for line in self.products if "algorithm=" in line or not any(mark in line for mark in exact)]

    @property
    def has_float64(self):
        return bool(re.search(r"\b(f64|c128)\[", self.text))

    @property
    def open_loops(self):
        """Those whose length the compiler does not know, so that each trip waits for the host."""
        return [line for line in re.findall(r".* while\(.*", self.text) if "known_trip_count" not in line]

    @cached_property
    def launches(self):
        """Fusions, library calls and copies, times their loops' trips. Every branch of a choice counts."""
        return self._count_launches(self._entry)

    @cached_property
    def work(self):
        """The flops, and the bytes read and written, by XLA's cost analysis."""
        return self._analyse(self._entry) + self._analyse_later_trips(self._entry)

    def _list_callees(self, name):
        for line in self._computations[name][2].splitlines():
            if (operation := _OPERATION.search(line)[1]) == "while":
                trips = re.search(r'known_trip_count":\{"n":"(\d+)"', line)[1]
                yield re.search(r"body=%([\w.-]+)", line)[1], int(trips)
            elif operation in ("call", "conditional"):
                called = " ".join(re.findall(r"(?:to_apply|_computations?)=(\{.*?\}|\S+)", line))
                yield from ((callee, 1) for callee in re.findall(r"%([\w.-]+)", called))

    def _count_launches(self, name):
        own = sum(_OPERATION.search(line)[1] not in _FREE for line in self._computations[name][2].splitlines())
        return own + sum(trips * self._count_launches(callee) for callee, trips in self._list_callees(name))

    def _analyse(self, name):
        """With no card, `cost_analysis` of a compiled program gives nothing, so the CPU's client reads its text."""
        assert "custom_call_target" not in self.text, "the analysis cannot see into a library's call"
        earlier = (found[0] for found in self._computations.values() if found.end() <= self._computations[name].end())
        module = _hlo.hlo_module_from_text(re.sub(r"stack_frame_id=\d+", "", "HloModule part\n" + "\n".join(earlier)))
        counts = _jax.hlo_module_cost_analysis(jax.devices("cpu")[0].client, module)
        return np.array([counts.get("flops", 0), counts.get("bytes accessed", 0)])

    def _analyse_later_trips(self, name):
        """The analysis takes each loop's body once."""
        return sum(
            (trips - 1) * self._analyse(callee) + trips * self._analyse_later_trips(callee)
            for callee, trips in self._list_callees(name)
        )


@cache
def compile_for(card, call):
    on_card = sharding_on(card)
    with jax.enable_x64(call.has_float64):
        arguments = [
            jax.ShapeDtypeStruct(each.shape, each.dtype, weak_type=each.weak_type, sharding=on_card)
            for each in call.jaxpr.in_avals
        ]
        function = jax.jit(
            jaxpr_as_fun(call.jaxpr),
            out_shardings=on_card,
            donate_argnums=call.donated,
            compiler_options=dict(call.options),
        )
        program = Program(function.lower(*arguments).compile())
    return program
