"""Spelling out what the output's code page lacks, so that it does not cost the user the answer."""

import codecs
import sys

_PLAIN = {
    **{"→": "->", "↦": "->", "−": "-", "–": "-", "—": "--", "±": "+-", "·": "*", "×": "x", "…": "..."},
    **{"≤": "<=", "≥": ">=", "≠": "!=", "⊥": "^perp", "∞": "inf", "⟨": "<", "⟩": ">", "≈": "~", "ü": "ue"},
    **{"′": "'", "‘": "'", "’": "'", "“": '"', "”": '"', "Ñ": "N~", "\N{COMBINING TILDE}": "~"},
    **{"α": "alpha", "β": "beta", "γ": "gamma", "δ": "delta", "λ": "lambda", "Σ": "sum", "Π": "product"},
}
_SCRIPTS = {"^": "⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "_": "₀₁₂₃₄₅₆₇₈₉₋"}


def spelling(sign: str, before: str = "") -> str:
    r"""A sign in ASCII. One of the user's own is given by its number, so that two labels stay apart.

    >>> print(spelling("λ"), spelling("²"), spelling("¹", before="⁻"), spelling("低"))
    lambda ^2 1 \u4f4e
    """
    for mark, script in _SCRIPTS.items():
        if sign in script:
            return mark * (before not in set(script)) + "0123456789-"[script.index(sign)]
    return _PLAIN.get(sign) or sign.encode("ascii", "backslashreplace").decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    text = error.object
    return "".join(spelling(text[i], text[i - 1 : i]) for i in range(error.start, error.end)), error.end


def spell_out_missing_signs() -> None:
    """Have standard output and standard error do so from now on."""
    codecs.register_error("otb-plain", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if reconfigure := getattr(stream, "reconfigure", None):
            reconfigure(errors="otb-plain")
