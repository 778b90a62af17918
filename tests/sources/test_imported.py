from dataclasses import replace
from string import ascii_uppercase

import pandas as pd
import pytest

from mse_core.sources.imported import ImportedSource, ImportMetadata
from tests.builders import results_of


def test_results_are_bunched_when_a_far_off_rule_squeezes_the_rest():
    about, close = (
        ImportMetadata(title="T", file="t.csv", notes=[], descriptions={}),
        [*range(1000, 1020)],
    )
    found = [
        ImportedSource.holding("t", about, results_of({"catch": x})) for x in (close, [0, *close])
    ]
    assert [each.is_bunched for each in found] == [False, True]


def source_of(rules, families):
    results = results_of({"catch": range(len(rules))})
    results = replace(results, rules=pd.DataFrame({"rule": rules, "family": families}))
    return ImportedSource.holding(
        "t", ImportMetadata(title="T", file="", notes=[], descriptions={}), results
    )


@pytest.mark.parametrize(
    ("rules", "taken", "first"),
    [
        (["hcr=A", "hcr=B"], "AB", "PQR"),
        (["B=1", "CC"], "", "ABC"),
        (["MP A", "MP Q"], "AQ", "PRS"),
        ("ATP", "ATP", "QRS"),
        (ascii_uppercase, ascii_uppercase, "abc"),
    ],
)
def test_shortlist_tags_keep_clear_of_the_letters_that_name_a_files_rules(rules, taken, first):
    letters = source_of(list(rules), "kind").letters
    assert letters.startswith(first)
    assert set(letters).isdisjoint(taken)
    assert len(set(letters)) == len(letters) >= 26


def test_a_kind_of_rule_is_labelled_as_its_sentences_put_it():
    source = source_of(["x", "y"], ["hcr=A, cap=FALSE", "FALSE start"])
    assert list(source.families.values()) == ["hcr A, cap off", "FALSE start"]
