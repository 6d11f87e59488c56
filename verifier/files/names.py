"""What the name of a column says about its role."""

import re
from collections.abc import Callable, Collection, Mapping
from enum import Enum, StrEnum, auto
from functools import lru_cache
from typing import TypeVar

_Meaning = TypeVar("_Meaning")


class Role(StrEnum):
    """The roles of a column. The value is how a report words it."""

    FACTOR = "a factor"
    BLOCK = "blocks"
    REPLICATE = "replicates"
    GROUPING = "perhaps blocks"
    UNITS = "units or positions"
    COVARIATE = "a covariate"
    TREATMENT = "treatment labels"
    RESPONSE = "a response"
    BOOKKEEPING = "run order, position or notes"
    CONSTANT = "the same in every run"
    REPEAT = "repeats other columns"
    UNCLEAR = "unclear"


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
_PLOTS = f"(plot|parcela|parcelle|parzelle|(exp|experimental)unit|eu){_ID}"
_UNITS = {
    Unit.ROW: f"(field|plot)?(row|linha|fila|ligne|zeile|reihe)(pos|position|index)?{_ID}",
    Unit.COLUMN: f"(field|plot)?(col|column|range|coluna|columna|colonne|spalte)(pos|position|index)?{_ID}",
    Unit.STRIP: f"(h|v|horizontal|vertical|row|col|column)?strip(plot)?{_ID}",
    Unit.WHOLE_PLOT: f"((whole|main|w|m)(plot|unit)|wp|main){_ID}",
    Unit.PLOT: f"{_PLOTS}|(unit|run|sample|date){_ID}|id|no|nr",
    Unit.SUBPLOT: f"(sub|split|s){{1,3}}(plot|unit|parcela){_ID}|sub",
}
_ENTRIES = f"(entry|entries|variety|varieties|genotype|geno|gen|cultivar|hybrid|clone|accession){_ID}"
_ROLES = {
    Role.BLOCK: f"(incomplete|inc|i|sub|random)?(block|blk|bloc|bloco|bloque|blocco|blok|blöcke){_ID}",
    Role.REPLICATE: f"(rep|rept|repl|replicat(e|ion)|repetition|superblock|wiederholung|square|sqr){_ID}",
    Role.GROUPING: (
        "(day|batch|plate|site|location|loc|year|lot|group|litter|herd|flock|subj(ect)?|(twin|matched)?pair"
        f"|trial|experiment|expt|exp|session|season){_ID}"
    ),
    Role.TREATMENT: (
        f"(trt|treat|trat|treatment|tratamento|tc|(trt|treat|treatment)?(comb|combo|combination)|yates|pattern){_ID}"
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
_SETTINGS = f"(env|environment|locality|local|place|region|station|farm|field|period){_ID}"
_ENVIRONMENTS = (
    f"(?!period)({_SETTINGS})|(site|location|loc|year|group|trial|experiment|expt|exp|season){_ID}"
)
_TIMES = f"(year|season|period|day|session){_ID}"
_BLOCK_LABEL = re.compile(r"[IVX]+|(?i:block|blk|rep|replicate)[ _.]?[0-9IVX]+")
_SAMPLES = f"((sub)?sample|plant|leaf|fruit|seedling|tuber|fish|aliquot|duplicate|quadrat|core|reading){_ID}"
_HOUSINGS = f"(pot|tank|cage|pen|tray|dish|flask|chamber){_ID}"
_PEOPLE = f"(patient|participant|volunteer|person|panell?ist|taster|judge|assessor){_ID}"
_INDIVIDUALS = f"{_SAMPLES}|{_HOUSINGS}|(tree|animal|cow|pig|sheep|rat|mouse|chick){_ID}"
_COVARIATES = r"(cov|covar|covariate|baseline|initial|pre|ambient)(?![a-z])|age$"


@lru_cache(maxsize=4096)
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


def _matching(pattern: str) -> Callable[[str], bool]:
    """The test of whether a name is one of these."""
    return lambda name: bool(re.fullmatch(pattern, _plain(name)))


is_exported = _matching(_EXPORTED)
"""Programs for design give such a name to a column of their own, such as `PtType`."""
names_entries = _matching(_ENTRIES)
"""The varieties of a trial, which may be many."""
names_setting = _matching(_SETTINGS)
"""A place or a time that is as often a factor as a block."""
names_environment = _matching(_ENVIRONMENTS)
"""A site or a year, in each of which a whole trial may be made."""
names_time = _matching(_TIMES)
"""An occasion, on which the same units may be measured again."""
names_date = _matching(f"(day|week|month|visit|occasion|timepoint){_ID}")
"""A time that dates a measurement more often than it is a treatment."""
names_group = _matching(f"group{_ID}")
"""A set of replicates or, as often, the runs of a treatment."""
names_line = _matching(f"{_UNITS[Unit.ROW]}|{_UNITS[Unit.COLUMN]}")
"""The rows or the columns of a field."""
names_plots = _matching(
    "|".join([_PLOTS, *(_UNITS[kind] for kind in (Unit.STRIP, Unit.WHOLE_PLOT, Unit.SUBPLOT))])
)
"""Units that receive a treatment as a whole."""
names_housing = _matching(_HOUSINGS)
"""A unit that holds several plants or animals."""
names_holder = _matching(f"{_HOUSINGS}|{_PLOTS}")
"""Such a unit, or a plot."""
may_name_blocks = _matching(f"{_HOUSINGS}|id|date")
"""A unit that may as well hold every treatment."""
names_samples = _matching(_SAMPLES)
"""The several things that are measured in one unit."""
names_individuals = _matching(_INDIVIDUALS)
"""Things that are treated or measured, such as pots or pigs."""
names_people = _matching(_PEOPLE)
"""Those who take part."""
names_position = _matching("pos|position|order|seq|sequence")
"""The place of a run in its block."""
names_any_response = _matching("y|resp|response|result|outcome")
"""The response and no more, so that the file is unlikely to have a second."""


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


def label_blocks(labels: Collection[str]) -> bool:
    """Whether labels are those that blocks get: I, II, III or Rep1, Rep2."""
    return all(map(_BLOCK_LABEL.fullmatch, labels)) and not {*labels} <= {"I", "V", "X"}
