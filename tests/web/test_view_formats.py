"""A link of format 1 opens with the meaning that it had."""

import base64
import json

import pytest

from mse_core.errors import InputError
from mse_core.web.features.comparison import Comparison
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.view import unpack

OLD = {
    "format": 1,
    "study": "lobster-nsn",
    "scenario": "base",
    "preferences": {"objectives": {"yield": {"m": 0.1, "l": 0.9}, "abundance": {"weight": 2}}},
}


def opened(**changes):
    return unpack(base64.urlsafe_b64encode(json.dumps(OLD | changes).encode()).decode())


def test_an_old_link_keeps_its_thresholds_its_letters_and_its_format():
    view = opened(shortlist=["target", "prerecruit"])
    wanted = view.preferences.objectives["yield"]
    assert (wanted.m, wanted.l) == (0.1, 0.9)
    assert list(PageContext(view).shortlist.values()) == ["A", "B"]
    assert unpack(view.link("/rule").partition("=")[2]).format == 1


def test_an_old_link_to_a_pair_opens_on_that_pair():
    assert PageContext(opened(pair=["abundance", "yield"])).pair == ("abundance", "yield")


def test_with_no_shortlist_an_old_link_compares_the_leaders_and_a_new_one_the_options():
    old, new = (PageContext(opened(format=each), blocking=True) for each in (1, 2))
    leaders = [old.evaluation.specs[row] for row in old.valuation.order[:3]]
    assert list(Comparison(old).tags)[:3] == leaders
    assert list(Comparison(new).tags) == list(new.options) != leaders


def test_a_link_of_an_unknown_format_is_refused():
    with pytest.raises(InputError, match="format"):
        opened(format=3)
