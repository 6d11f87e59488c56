"""Reading runs that come as a galois array, or with a field for their number of levels."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from verifier.errors import InputError
from verifier.files.table import Options
from verifier.geometry.field import Field, as_order
from verifier.geometry.galois_bridge import classes_in


def with_field(source: Any, options: Options) -> Options:
    """The options, with what a field settles: each column that has no other role is a factor over it."""
    levels = as_order(options.levels)
    fields = set(map(Field, classes_in(source)))
    if not fields:
        return replace(options, levels=levels)
    field, *others = fields
    if others:
        raise InputError(f"the runs mix arrays over {field} and {others[0]}")
    if isinstance(levels, Mapping) or levels not in (None, field.order):
        raise InputError(f"the array is over {field}, so levels cannot be {levels!r}")
    factors, taken = options.factors, [*(options.block or ()), *(options.covariate or ()), options.response]
    if factors is None and options.treatment is None and options.units is None:
        columns = map(str, range(1, np.array(source, dtype=object, ndmin=1).shape[-1] + 1))
        factors = [name for name in columns if name not in taken]
    blocks = None if options.units else options.block or []
    return replace(options, levels=field.order, block=blocks, factors=factors, header=False)
