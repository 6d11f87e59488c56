"""The trials of this program are kept from a user's observers."""

from concurrent.futures import ThreadPoolExecutor

import hypothesis
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from proofs_check import Conjecture


@pytest.mark.slow
@pytest.mark.skipif(not hasattr(hypothesis, "ObservabilityConfig"), reason="this Hypothesis is too old")
def test_a_profiles_callbacks_get_the_users_trials_and_no_others():
    observed, threads = [], []

    def users_test():
        settings.load_profile("observed")

        @given(st.booleans())
        def mine(flag):
            pass

        mine()

    def conclusion(a):
        if not threads:
            with ThreadPoolExecutor(1) as pool:
                threads.append(pool.submit(users_test).result())
        return True

    plain = Conjecture(conclusion=lambda a: True).fuzz(examples=20)
    config = hypothesis.ObservabilityConfig(callbacks=[observed.append])
    settings.register_profile("observed", observability=config, database=None, deadline=None)
    settings.load_profile("observed")
    try:
        assert Conjecture(conclusion=lambda a: True).fuzz(examples=20) == plain
        assert observed == []
        Conjecture(conclusion=conclusion).fuzz(examples=5)
    finally:
        settings.load_profile("suite")
    assert {observation.property.split(".")[-1] for observation in observed} == {"mine"}
