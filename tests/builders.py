"""Small studies, results and valuations for tests."""

import io

import numpy as np
import pandas as pd

from mse_core.decision.scale import Scale
from mse_core.decision.valuation import Valuation
from mse_core.errors import read_toml
from mse_core.preferences import complete
from mse_core.results import Indicator, Results
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.jobs import run
from mse_core.studies import BUILT_IN, load_study, parse_study

MORE = Indicator(label="More", better="more")
LESS = Indicator(label="Less", better="less")
SAFETY = Indicator(label="Safety", better="more", unit="share", bounded=True, event=True)
RISK = Indicator(label="Risk", better="less", unit="share", bounded=True, event=True)

_KINDS = {"cost": LESS, "variability": LESS, "safety": SAFETY, "risk": RISK}


def study_with(name, changes):
    """A built-in study with some dotted keys replaced, or removed where the value is None."""
    content = read_toml(BUILT_IN / f"{name}.toml")
    for key, value in changes.items():
        *tables, last = key.split(".")
        table = content
        for each in tables:
            table = table.setdefault(each, {})
        if value is None:
            del table[last]
        else:
            table[last] = value
    return parse_study(content, "changed.toml")


def simulated(study, rules, replicates, *, seed=None, threads=None, cache=False):
    study = load_study(study) if isinstance(study, str) else study
    return run(Experiment.of(study, (), rules, replicates, seed), threads=threads, cache=cache)


def results_of(columns, parameters=None, kinds=None):
    """Results from {indicator: [rule] or [rule][replicate]}."""
    arrays = [np.array(each, dtype=float).reshape(len(each), -1) for each in columns.values()]
    values = np.stack(np.broadcast_arrays(*arrays), axis=1)[None]
    names = [f"rule-{at}" for at in range(values.shape[1])]
    rules = pd.DataFrame({"rule": names, "family": "made-up", **(parameters or {})})
    kinds = _KINDS | (kinds or {})
    return Results(("base",), rules, {name: kinds.get(name, MORE) for name in columns}, values)


def valued(results, **preferences):
    """Unless `objectives` are given, every indicator is one, with equal weight."""
    results = results_of(results) if isinstance(results, dict) else results
    preferences.setdefault("objectives", {name: {} for name in results.indicators})
    return Valuation(results, complete(preferences, None, "test"), Scale.of(results))


def table_of(csv):
    return pd.read_csv(io.StringIO(csv))
