"""Plans and effects in LaTeX. Labels stay text, whatever they hold."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from verifier.geometry.field import Ints
from verifier.plans.plan import Plan
from verifier.report.text import printable

_SPECIAL = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # after \\ a bracket or a star would be read as an option
    "*": "{*}",
    "−": "$-$",
}
_LINE = 60  # characters of labels that fit across a page


def escape(text: str) -> str:
    """Text that LaTeX prints as it is."""
    return "".join(_SPECIAL.get(character, character) for character in printable(text))


def effect_latex(name: str) -> str:
    """The name of an effect, for mathematics mode."""
    if re.fullmatch(r"([A-Z](\^[0-9]+)?)+", name):
        return re.sub(r"\^([0-9]+)", r"^{\1}", name)
    return rf"\text{{{escape(name)}}}"


def effects_latex(names: Iterable[str]) -> str:
    """A set of effects, for mathematics mode."""
    return rf"\{{{', '.join(map(effect_latex, names))}\}}"


def plan_latex(plan: Plan) -> str:
    """A factor on each row, with bars between the blocks. A long plan goes on in further tables."""
    widest = max(len(label) for factor in plan.factors for label in factor.labels)
    room = max(1, _LINE // (widest + 1))
    tables: list[list[tuple[str, Ints]]] = [[]]
    for label, block in zip(plan.block_labels, plan.blocks, strict=True):
        for piece in np.split(block, range(room, len(block), room)):
            if sum(len(runs) for _, runs in tables[-1]) + len(piece) > room:
                tables.append([])
            tables[-1].append((label, piece))
    return "\n\\par\\medskip\n".join(_table(plan, blocks) for blocks in tables)


def _table(plan: Plan, blocks: Sequence[tuple[str, Ints]]) -> str:
    columns = "|".join(["l", *(r"@{\hspace{.6em}}".join("c" * len(runs)) for _, runs in blocks)])
    rules = ["|"] * (len(blocks) - 1) + [""]
    heads = [
        rf"\multicolumn{{{len(runs)}}}{{c{rule}}}{{{escape(label)}}}"
        for (label, runs), rule in zip(blocks, rules, strict=True)
    ]
    lines = [rf"\begin{{tabular}}{{{columns}}}", " & ".join(["Block", *heads]) + r" \\ \hline"]
    for factor, levels in zip(plan.factors, np.concatenate([runs for _, runs in blocks]).T, strict=True):
        lines.append(" & ".join(map(escape, [factor.name, *(factor.labels[x] for x in levels)])) + r" \\")
    return "\n".join([*lines, r"\hline", r"\end{tabular}"])
