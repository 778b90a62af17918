from mse_core.analysis.imported import About, ImportedSource
from tests.builders import results_of


def test_results_are_bunched_when_a_far_off_rule_squeezes_the_rest():
    about, close = About(title="T", file="t.csv", notes=[], descriptions={}), [*range(1000, 1020)]
    found = [
        ImportedSource.holding("t", about, results_of({"catch": x})) for x in (close, [0, *close])
    ]
    assert [each.is_bunched for each in found] == [False, True]
