"""Models: the effects that are assumed present."""

import itertools
import math
from collections.abc import Iterable, Sequence
from typing import TypeAlias

from verifier import limits
from verifier.errors import InputError
from verifier.geometry.field import Field, is_prime_power
from verifier.geometry.pencil import Pencil, word
from verifier.geometry.vectors import normalised, vector_over
from verifier.plans.effect import Effect
from verifier.plans.notation import Word, read_words
from verifier.plans.plan import Factor

EffectLike: TypeAlias = str | Pencil | Effect | Sequence[int]
ModelLike: TypeAlias = int | str | Iterable[EffectLike]

DEFAULT_ORDER = 2


def read_model(factors: Sequence[Factor], model: ModelLike = DEFAULT_ORDER) -> tuple[Effect, ...]:
    """The effects of a model, in the order given and each once.

    A number stands for every term of up to that many factors. Text lists terms and pencils.

    >>> from verifier.plans.plan import make_factors
    >>> [effect.name for effect in read_model(make_factors(3, "ABC"), "B A:B A²C")]
    ['B', 'AB', 'AB^2', 'AC^2']
    """
    if isinstance(model, int):
        return _up_to_order(factors, model)
    if not isinstance(model, Iterable):
        raise InputError(f"a model is an order, some text or a list of effects, not {model!r}")
    effects: dict[Effect, None] = {}
    for item in [model] if isinstance(model, str | Pencil) else model:
        if isinstance(item, str):
            effects.update(dict.fromkeys(read_effects(factors, item)))
        else:
            effect = read_effect(factors, item)
            if effect.coefficients is not None:
                effect = read_effect(factors, Pencil(effect.levels, effect.vector(len(factors))))
            effects[effect] = None
    if not effects:
        raise InputError("the model has no effects")
    limits.require_within(sum(effect.df for effect in effects), limits.MODEL_DF, "the df of the model")
    return tuple(effects)


def model_warnings(factors: Sequence[Factor], model: int | str) -> list[str]:
    """In R, A*B is A + B + A:B. Here it is one pencil, so say so where the main effects are absent."""
    words = read_words(model, [factor.name for factor in factors]) if isinstance(model, str) else []
    main = {i for written in words if len(written.powers) == 1 for i in written.powers}
    return [
        f"{written.text} is one effect here, without its main effects. For the whole of R's {written.text}, "
        f"list the main effects and the terms, such as {_term_name(factors, written.powers)}."
        for written in words
        if "*" in written.text and set(written.powers.values()) == {1} and written.powers.keys() - main
    ]


def read_effects(factors: Sequence[Factor], text: str) -> list[Effect]:
    """The effects of the terms and pencils in some text, repeats included."""
    words = read_words(text, [factor.name for factor in factors])
    if not words:
        raise InputError(f"{text!r} names no effect")
    return [effect for written in words for effect in _effects_of_word(factors, written)]


def read_effect(factors: Sequence[Factor], effect: EffectLike) -> Effect:
    """One effect. A name is scaled to a leading 1; a bare vector a is kept, so that its levels are a′x."""
    if isinstance(effect, Effect):
        return effect
    if isinstance(effect, str):
        found = read_model(factors, effect)
        if len(found) > 1:
            raise InputError(f"{effect!r} is not one effect; choose from {', '.join(e.name for e in found)}")
        return found[0]
    entries = tuple(effect)
    if len(entries) != len(factors) or not any(entries):
        raise InputError(f"an effect needs a nonzero vector with {len(factors)} entries, not {entries}")
    support = tuple(i for i, entry in enumerate(entries) if entry)
    field = _common_field(factors, support)
    if field is None or (isinstance(effect, Pencil) and effect.field != field):
        levels = ", ".join(str(factors[i].levels) for i in support)
        raise InputError(f"{effect!r} is no pencil of this plan, where its factors have {levels} levels")
    return _pencil(factors, support, [entry for entry in vector_over(field, entries) if entry])


def _up_to_order(factors: Sequence[Factor], order: int) -> tuple[Effect, ...]:
    if order < 1:
        raise InputError(f"the order of a model is 1 or more, not {order}")
    sizes = range(1, min(order, len(factors)) + 1)
    df_by_size = [1] + [0] * len(sizes)  # the elementary symmetric sums of the factors' df
    for factor, size in itertools.product(factors, reversed(sizes)):
        df_by_size[size] += df_by_size[size - 1] * (factor.levels - 1)
    limits.require_within(sum(df_by_size[1:]), limits.MODEL_DF, f"the df of the model of order {order}")
    terms = (term for size in sizes for term in itertools.combinations(range(len(factors)), size))
    return tuple(effect for term in terms for effect in _effects_of_term(factors, term))


def _effects_of_word(factors: Sequence[Factor], written: Word) -> list[Effect]:
    support = tuple(sorted(written.powers))
    powers = tuple(written.powers[i] for i in support)
    field = _common_field(factors, support)
    if written.whole_term or (field is None and set(powers) == {1}):
        return _effects_of_term(factors, support)
    if field is None:
        raise InputError(
            f"{written.text!r} is no pencil: its factors do not share a prime-power number of levels. "
            f"Use the whole term, {_term_name(factors, support)}"
        )
    if not all(0 < power < field.order for power in powers):
        raise InputError(f"the powers in {written.text!r} must be from 1 to {field.order - 1} over {field}")
    return [_pencil(factors, support, normalised(field, powers))]


def _effects_of_term(factors: Sequence[Factor], support: tuple[int, ...]) -> list[Effect]:
    name, shape = _term_name(factors, support), tuple(factors[i].levels for i in support)
    limits.require_within(math.prod(s - 1 for s in shape), limits.MODEL_DF, f"the df of the term {name}")
    field = _common_field(factors, support)
    if field is None:
        limits.require_within(math.prod(shape), 4 * limits.MODEL_DF, f"the cells of the term {name}")
        return [Effect(name, name, support, shape, None)]
    tails = itertools.product(range(1, field.order), repeat=len(support) - 1)
    return [_pencil(factors, support, (1, *tail)) for tail in tails]


def _pencil(factors: Sequence[Factor], support: tuple[int, ...], coefficients: Sequence[int]) -> Effect:
    powers = dict(zip(support, coefficients, strict=True))
    name = word([powers.get(i, 0) for i in range(len(factors))], [factor.name for factor in factors])
    shape = (factors[support[0]].levels,)
    return Effect(name, _term_name(factors, support), support, shape, tuple(coefficients))


def _term_name(factors: Sequence[Factor], support: Iterable[int]) -> str:
    return ":".join(factors[i].name for i in support)


def _common_field(factors: Sequence[Factor], support: Iterable[int]) -> Field | None:
    s, *others = {factors[i].levels for i in support}
    return Field(s) if not others and is_prime_power(s) else None
