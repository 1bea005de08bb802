"""Printing symbols where the encoding lacks them, as a pipe's does on Windows."""

import codecs
import sys

_SPELLED = {
    **{"α": "alpha", "β": "beta", "γ": "gamma", "η": "eta", "θ": "theta", "λ": "lambda", "π": "pi", "ρ": "rho"},
    **{"σ": "sigma", "ψ": "psi", "ω": "omega", "Δ": "delta ", "√": "sqrt ", "°": " deg", "²": "^2", "³": "^3"},
    **{"−": "-", "–": "-", "×": "x", "·": "*", "±": "+/-", "≤": "<=", "≥": ">=", "≈": "~", "…": "...", "∞": "inf"},
}
_HANDLER = "wavefield.spelled"


def spell_out_symbols() -> None:
    """The streams keep their encoding, which is the one that the program at the other end expects."""
    codecs.register_error(_HANDLER, _spell_symbol)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=_HANDLER)


def _spell_symbol(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    symbol = error.object[error.start]
    return _SPELLED.get(symbol) or symbol.encode("ascii", "backslashreplace").decode(), error.start + 1
