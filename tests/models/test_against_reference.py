"""The compiled models and rules against plain implementations, replicate by replicate."""

from functools import partial

import numpy as np
import pytest

from mse_core.simulation.draws import Draws
from mse_core.studies import load_study
from tests.builders import simulated
from tests.reference import delay_difference, length_based
from tests.reference.rules import FAMILIES


def compare(name, spec, replicates, project, streams, tolerance):
    study = load_study(name)
    parameters, rule = study.parameters("base"), study.find_rule(spec)
    seed, years = study.file.simulation.seed, len(study.years)
    draws = Draws(study.model, parameters, seed=seed, years=years, first=0, replicates=replicates)
    single = [each.name for each in study.model.settings if each.kind in ("random", "fixed")]
    drawn = {each: draws.draw(each) for each in single}
    deviates = np.array([draws.normal(stream) for stream in streams])
    make_rule = partial(FAMILIES[rule.family.id], **rule.stated)
    expected = [
        project({each: drawn[each][k] for each in drawn}, deviates[..., k], make_rule)
        for k in range(replicates)
    ]
    results = simulated(study, [spec], replicates)
    for indicator in study.indicators:
        np.testing.assert_allclose(
            results.samples(indicator)[0],
            [each[indicator] for each in expected],
            rtol=tolerance,
            atol=1e-10,
            err_msg=indicator,
        )


@pytest.mark.parametrize(
    "spec",
    [
        "constant:tac=0",
        "constant:tac=250",
        "constant:tac=1200",
        "survey:cv=0.28,rate=0.1",
        "survey:cv=1.08,rate=0.5",
        "adaptive-survey:cv=0.46,rate=0.11,threshold=0.556",
        "adaptive-survey:cv=0.1,rate=0.05,threshold=1.088",
        "adaptive-survey:cv=0.9,rate=0.45,threshold=0.1",
    ],
)
def test_the_delay_difference_model_matches_its_equations(spec):
    streams = ("recruitment", "cpue", "survey")
    compare("tarakihi", spec, 70, delay_difference.project, streams, 1e-9)


@pytest.mark.parametrize(
    "spec",
    [
        "target:years=1,trigger=0.1,response=0.5",
        "target:years=5,trigger=0.3,response=0.1",
        "prerecruit:cpue_years=2,prerecruit_years=1,trigger=0.5",
        "prerecruit:cpue_years=1,prerecruit_years=5,trigger=0.1",
    ],
)
def test_the_length_based_model_matches_its_equations(spec):
    """The tolerance allows for the growth steps below 1e-9 that the product drops."""
    streams = ("recruitment", "cpue", "prerecruit")
    compare("lobster-nsn", spec, 40, length_based.project, streams, 1e-6)
