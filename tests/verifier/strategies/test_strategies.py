import pytest
from hypothesis import Phase, find, given, settings
from hypothesis import strategies as st

from verifier import InputError, Pencil, is_aliased, is_confounded, is_otb, replication, strategies, subspaces
from verifier.analysis.estimability.relations import has_proportional_frequencies
from verifier.strategies.pairs import confounded_pair, otb_pair


@given(strategies.otb_pairs())
def test_otb_pairs_are_otb(pair):
    assert pair.a != pair.b
    assert is_otb(*pair)


@given(strategies.aliased_pairs())
def test_aliased_pairs_are_aliased_at_every_level(pair):
    assert is_aliased(*pair)
    assert replication(pair.plan, pair.a).all()


@given(strategies.plans(4, 2, equal_blocks=True, max_blocks=3))
def test_plans_keep_to_their_options(plan):
    assert (plan.levels, len(set(plan.block_sizes))) == ((4, 4), 1)
    assert len(plan.blocks) <= 3


def is_orthogonal_only_through_blocks(pair):
    confounded = is_confounded(pair.plan, pair.a) or is_confounded(pair.plan, pair.b)
    return not confounded and not has_proportional_frequencies(*pair)


@pytest.mark.parametrize(
    ("strategy", "interesting"),
    [
        (strategies.otb_pairs(4), is_orthogonal_only_through_blocks),
        (strategies.near_misses(), lambda pair: not is_otb(*pair)),
        (strategies.near_misses(strategies.aliased_pairs()), lambda pair: not is_aliased(*pair)),
        (strategies.plans(), lambda plan: len(set(plan.block_sizes)) > 1 and plan.levels[0] == 9),
        (strategies.subspaces(), lambda V: 0 < V.dimension < V.m),
    ],
)
def test_the_interesting_cases_are_reached(strategy, interesting):
    assert interesting(
        find(strategy, interesting, settings=settings(max_examples=300, phases=[Phase.generate]))
    )


def test_a_pair_needs_two_factors():
    with pytest.raises(InputError, match="at least 2"):
        find(strategies.otb_pairs(3, 1), bool)


@given(strategies.cases(max_dimension=2))
def test_a_case_lies_in_one_space(case):
    plan, V, a, b = case
    assert plan.levels == (V.field.order,) * V.m
    assert len(a) == len(b) == V.m
    assert all(map(any, (a, b)))
    assert V.dimension <= 2


@given(st.sampled_from([3, 4, 9]), st.integers(0, 3), st.data())
def test_subspaces_of_one_dimension(s, t, data):
    assert data.draw(strategies.subspaces(s, 3, dimension=t)).dimension == t


def test_every_subspace_of_a_dimension_can_be_drawn():
    for V in subspaces(2, 3, dimension=2):
        assert (
            find(
                strategies.subspaces(2, 3, dimension=2), V.__eq__, settings=settings(phases=[Phase.generate])
            )
            == V
        )


@given(st.sampled_from([3, 4, 9]), st.data())
def test_plans_built_around_given_pencils(s, data):
    a, b = Pencil(s, "121"), Pencil(s, "012")
    plan = data.draw(otb_pair(a, b, varying=True)).plan
    assert (is_otb(plan, a, b), is_confounded(plan, a), is_confounded(plan, b)) == (True, False, False)
    assert is_confounded(data.draw(confounded_pair(a, b)).plan, a)
