"""How well a plan estimates: efficiency factors, and D and A efficiency."""

from fractions import Fraction

import numpy as np
from numpy.typing import NDArray

from verifier.analysis import exact
from verifier.analysis.information import Information


def efficiency_factors(info: Information, effect: int) -> tuple[Fraction | float, ...]:
    """The eigenvalues of an effect's information after blocks, relative to the same runs unblocked.

    There is one for each df, largest first. A rational one is a fraction. A df that the runs cannot
    estimate even without blocks counts as 0.
    """
    kept = exact.independent_columns(info.unblocked[effect])
    values: list[Fraction | float] = [Fraction(0)] * (info.effects[effect].df - len(kept))
    if kept:
        square = np.ix_(kept, kept)
        within = exact.to_flint(info.among([effect])[square]) * info.n
        ratio = (exact.to_flint(info.unblocked[effect][square]) * info.scale).solve(within)
        for factor, multiplicity in ratio.charpoly().factor()[1]:
            if factor.degree() == 1:
                values += [exact.to_fraction(-factor[0] / factor[1])] * multiplicity
            else:
                values += [float(root.real) for root, _ in factor.complex_roots()] * multiplicity
    return tuple(sorted(values, reverse=True))


def per_run(info: Information) -> NDArray[np.float64]:
    """C/n in floats, with the contrasts scaled so that an unblocked full factorial gives the identity."""
    matrix = np.asarray(info.within / (info.scale * info.n), dtype=np.float64)
    for effect, own in zip(info.effects, info.ranges, strict=True):
        matrix[:, own] = matrix[:, own] @ effect.whitening
        matrix[own, :] = effect.whitening.T @ matrix[own, :]
    return matrix


def d_and_a_efficiency(info: Information) -> tuple[float, float]:
    """det(C/n)^(1/p) and p / trace((C/n)⁻¹), for a C that is known to have full rank."""
    eigenvalues = np.linalg.eigvalsh(per_run(info)).clip(min=1e-100)
    return float(np.exp(np.log(eigenvalues).mean())), float(1 / (1 / eigenvalues).mean())
