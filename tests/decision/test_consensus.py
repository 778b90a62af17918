import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import mse_core
from mse_core.decision.consensus import Opinion, conflict, consensus, strictest, voting_weights
from mse_core.decision.valuation import Valuation
from mse_core.ranking.group import common_ground, group_table
from mse_core.text.conflicts import no_common_ground
from tests.builders import results_of, valued

RESULTS = results_of({"catch": [100, 64, 20], "safety": [0.25, 0.81, 1], "size": [1, 2, 4]})


def person(sector="", **objectives):
    return valued(RESULTS, sector=sector, objectives=objectives)


def test_sectors_count_equally_whatever_their_head_count():
    sectors = ["a", "a", "a", "b"]
    assert voting_weights(sectors, by_sector=True) == approx([1 / 6] * 3 + [1 / 2])
    assert voting_weights(sectors, by_sector=False) == approx([1 / 4] * 4)


def test_rules_rank_by_share_and_then_by_nash_among_those_who_accept():
    group = [person(catch={}), person(safety={"m": 0.5})]
    table = group_table(group, by_sector=True).set_index("rule")
    assert table.index.tolist() == ["rule-1", "rule-2", "rule-0"]
    columns = ["acceptable_share", "utility_mean", "utility_min", "utility_nash", "utility"]
    nash = math.sqrt(0.64 * 0.62)
    assert table.loc["rule-1", columns].tolist() == approx([1, 0.63, 0.62, nash, nash])
    assert table.loc["rule-0", columns].tolist() == approx([0.5, 0.5, 0, 0, 1])


def test_of_rules_with_equal_support_an_even_one_beats_a_lopsided_one_with_a_higher_mean():
    """The two who accept them give 1 and 0.16 (mean 0.58, Nash 0.4), or 0.5 each."""
    utilities = np.array([[1, 0.5], [0.16, 0.5], [0, 0]])
    found = consensus([Opinion(each, each > 0) for each in utilities], np.full(3, 1 / 3))
    assert (found.order.tolist(), found.best) == ([1, 0], 1)


def test_a_rule_is_worth_nothing_to_someone_whose_requirement_it_misses():
    careful = valued(RESULTS, objectives={"catch": {}}, require=["safety>=0.5"])
    table = group_table([person(catch={}), careful], by_sector=True).set_index("rule")
    found = table.loc["rule-0", ["utility_mean", "utility_min", "utility_nash"]]
    assert found.tolist() == [0.5, 0, 0]


def test_the_last_to_join_a_large_group_has_their_own_say():
    many, lone = (Opinion(np.array([u]), np.array([u > 0])) for u in (0.0, 0.8))
    found = consensus([many] * 99 + [lone], voting_weights(["a"] * 99 + ["b"], by_sector=True))
    assert (found.share[0], found.mean[0], found.nash_accepting[0]) == approx((0.5, 0.4, 0.8))


def test_common_ground_is_what_everyone_accepts_whoever_comes_first():
    group = [person(catch={"m": 0.1}), person(catch={"m": 0.5}), person(safety={"m": 0.5})]
    for order in itertools.permutations(group):
        assert common_ground(order).acceptable.tolist() == [False, True, False]


@given(
    st.lists(
        st.lists(st.sampled_from([None, 0, 0.2, 0.7, 1]), min_size=4, max_size=4),
        min_size=1,
        max_size=5,
    )
)
def test_consensus_matches_a_plain_calculation(people):
    opinions = [
        Opinion(
            np.array([u or 0 for u in row], dtype=float), np.array([u is not None for u in row])
        )
        for row in people
    ]
    found = consensus(opinions, voting_weights([""] * len(people), by_sector=False))
    for rule, column in enumerate(zip(*people, strict=True)):
        accepting, utilities = [u for u in column if u is not None], [u or 0 for u in column]
        assert found.share[rule] == approx(len(accepting) / len(people))
        assert found.mean[rule] == approx(sum(utilities) / len(people))
        assert found.minimum[rule] == min(utilities)
        assert found.nash[rule] == approx(math.prod(utilities) ** (1 / len(people)))
        expected = math.prod(accepting) ** (1 / len(accepting)) if accepting else 0
        assert found.nash_accepting[rule] == approx(expected)
    assert found.best is None or found.nash_accepting[found.best] > 0


def test_only_the_thresholds_that_conflict_are_named_with_the_least_easing():
    group = [person(catch={"m": 0.7}, size={"m": 0.1}), person(safety={"m": 0.8})]
    common = Valuation(RESULTS, strictest(each.preferences for each in group), group[0].scale)
    assert [each.indicator for each in conflict(common)] == ["catch", "safety"]
    assert no_common_ground(common_ground(group)).detail.endswith(
        "ease the limit on more from 70 to 64."
    )


@pytest.mark.parametrize(("per_person", "share"), [(False, 1 / 2), (True, 2 / 3)])
def test_rank_weighs_files_by_their_sector(per_person, share):
    easy = {"sector": "Fishers", "objectives": {"yield": {}}}
    strict = {"objectives": {"yield": {}}, "require": ["yield>=1e6"]}
    table = mse_core.rank(
        "lobster-nsn", preferences=[easy, easy, strict], per_person=per_person, replicates=16
    )
    assert table["acceptable_share"].tolist() == approx([share] * 250)
