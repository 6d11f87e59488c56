"""What the name of a column says about its role."""

import re
from collections.abc import Mapping
from enum import Enum, auto
from functools import lru_cache
from typing import TypeVar

from verifier.files.roles.record import Role

_Meaning = TypeVar("_Meaning")


class Unit(Enum):
    """The kinds of unit that a name can announce."""

    ROW = auto()
    COLUMN = auto()
    STRIP = auto()
    WHOLE_PLOT = auto()
    PLOT = auto()
    SUBPLOT = auto()


GIVEN = "given_"
"""A search puts this before the name of a column whose place a new one takes."""

_ID = "(s|no|nr|num|number|id|label|name|code)?"
_UNITS = {
    Unit.ROW: f"(field|plot)?(row|linha|fila|ligne|zeile|reihe)(pos|position|index)?{_ID}",
    Unit.COLUMN: f"(field|plot)?(col|column|range|coluna|columna|colonne|spalte)(pos|position|index)?{_ID}",
    Unit.STRIP: f"(h|v|horizontal|vertical|row|col|column)?strip(plot)?{_ID}",
    Unit.WHOLE_PLOT: f"((whole|main|w|m)(plot|unit)|wp|main){_ID}",
    Unit.PLOT: f"(plot|parcela|parcelle|parzelle|(exp|experimental)?unit|eu|run|sample|date){_ID}|id|no|nr",
    Unit.SUBPLOT: f"(sub|split|s){{1,3}}(plot|unit|parcela){_ID}|sub",
}
_ENTRIES = f"(entry|entries|variety|varieties|genotype|geno|gen|cultivar|hybrid|clone|accession){_ID}"
_ROLES = {
    Role.BLOCK: f"(incomplete|inc|i|sub|random)?(block|blk|bloc|bloco|bloque|blocco|blok|blöcke){_ID}",
    Role.REPLICATE: f"(rep|rept|repl|replicat(e|ion)|repetition|superblock|wiederholung|square|sqr){_ID}",
    Role.GROUPING: (
        "(day|batch|plate|site|location|loc|year|lot|group|litter|subject"
        f"|trial|experiment|expt|session|season){_ID}"
    ),
    Role.TREATMENT: (
        f"(trt|treat|treatment|tc|(trt|treat|treatment)?(comb|combo|combination)|yates|pattern){_ID}"
    ),
    Role.RESPONSE: r"(y|yield|resp|response|result|outcome|score|measurement)(s|[0-9]*)",
    Role.UNITS: "|".join(_UNITS.values()),
    Role.BOOKKEEPING: (
        f"(obs|observation|serial){_ID}|order|index|seq|sequence|pos|position|rownames|unnamed[0-9]*"
        "|notes?|comments?|remarks?|seed|"
    ),
}
_EXPORTED = (
    "(run|std|standard|random)order|std|runno(in)?std(rp|order)"
    "|cent(er|re)(pt|point)|(pt|point|space|build)type"
)
_SETTINGS = f"(env|environment|locality|local|station|farm|field|period){_ID}"
_SAMPLES = f"((sub)?sample|plant|leaf|fruit|seedling|tuber|fish|aliquot|duplicate|quadrat|core|reading){_ID}"
_HOUSINGS = f"(pot|tank|cage|pen|tray|dish|flask|chamber){_ID}"
_INDIVIDUALS = (
    f"{_SAMPLES}|{_HOUSINGS}|(tree|animal|cow|pig|sheep|rat|mouse|chick"
    f"|patient|participant|volunteer|person|panell?ist|taster){_ID}"
)
_POSITIONS = "pos|position|order|seq|sequence"
_COVARIATES = r"(cov|covar|covariate|baseline|initial|pre|ambient)(?![a-z])|age$"


def _plain(name: str) -> str:
    """Case, punctuation and a unit in brackets make no difference."""
    return re.sub(r"[\W_]", "", re.sub(r"(?<=\w)\s*[(\[].*", "", name)).casefold()


def _meaning(name: str, patterns: Mapping[_Meaning, str]) -> _Meaning | None:
    plain = _plain(name)
    return next((meaning for meaning, pattern in patterns.items() if re.fullmatch(pattern, plain)), None)


@lru_cache(maxsize=4096)
def role_by_name(name: str) -> Role | None:
    """The role that a name announces."""
    return Role.BOOKKEEPING if is_exported(name) or is_retired(name) else _meaning(name, _ROLES)


def is_retired(name: str) -> bool:
    """Whether a name is one that a search gives to the former blocks, replicates, run numbers or seed."""
    former = (Role.BLOCK, Role.REPLICATE, Role.UNITS, Role.BOOKKEEPING)
    return name.startswith(GIVEN) and _meaning(name.replace(GIVEN, ""), _ROLES) in former


def unit_by_name(name: str) -> Unit | None:
    """The kind of unit that a name announces."""
    return _meaning(name, _UNITS)


def is_exported(name: str) -> bool:
    """Whether programs for design give this name to a column of their own, such as `PtType`."""
    return bool(re.fullmatch(_EXPORTED, _plain(name)))


def names_entries(name: str) -> bool:
    """Whether a name is one for the varieties of a trial, which may be many."""
    return bool(re.fullmatch(_ENTRIES, _plain(name)))


def names_setting(name: str) -> bool:
    """Whether a name is one for a place or a time that is as often a factor as a block."""
    return bool(re.fullmatch(_SETTINGS, _plain(name)))


def names_samples(name: str) -> bool:
    """Whether a name is one for the several things that are measured in one unit."""
    return bool(re.fullmatch(_SAMPLES, _plain(name)))


def names_housing(name: str) -> bool:
    """Whether a name is one for a unit that holds several plants or animals."""
    return bool(re.fullmatch(_HOUSINGS, _plain(name)))


def names_individuals(name: str) -> bool:
    """Whether a name is one for things that are treated or measured, such as pots or patients."""
    return bool(re.fullmatch(_INDIVIDUALS, _plain(name)))


def names_position(name: str) -> bool:
    """Whether a name is one for the place of a run in its block."""
    return bool(re.fullmatch(_POSITIONS, _plain(name)))


def names_any_response(name: str) -> bool:
    """Whether a name says "the response" and no more, so that the file is unlikely to have a second."""
    return _plain(name) in ("y", "resp", "response", "result", "outcome")


def names_labels(name: str) -> bool:
    """Whether a name is one for labels of treatments, which other columns may spell out."""
    generic = _plain(name) in ("name", "label", "code")
    return generic or names_entries(name) or role_by_name(name) is Role.TREATMENT


def names_covariate(name: str) -> bool:
    """Whether a name is one for what is measured before the treatments."""
    return bool(re.match(_COVARIATES, name, re.IGNORECASE))


def is_symbol(name: str) -> bool:
    """Whether a name is the kind that factors get: A, B, x1, F2."""
    return bool(re.fullmatch(r"[A-Za-z]|[XxFfA][0-9]+", name))
