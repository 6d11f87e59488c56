"""The four searches show the options that they share, and agree on them."""

import inspect

import pytest

from verifier import arrange_plan, augment_plan, find_plan, rank_subspaces
from verifier.search.options import read_options

SHARED = inspect.signature(read_options).parameters.keys() - {"factors", "resolvable"}


@pytest.mark.parametrize("search", [find_plan, augment_plan, arrange_plan, rank_subspaces])
def test_each_shared_option_is_in_the_signature_as_in_find_plan(search):
    own, first = inspect.signature(search).parameters, inspect.signature(find_plan).parameters
    assert {name: own[name] for name in SHARED} == {name: first[name] for name in SHARED}
    assert all(parameter.kind is not parameter.VAR_KEYWORD for parameter in own.values())


def test_find_plan_explains_every_argument():
    explained = inspect.getdoc(find_plan).partition("Args:")[2].splitlines()
    names = {name.strip() for line in explained for name in line.partition(":")[0].split(",")}
    assert inspect.signature(find_plan).parameters.keys() <= names
