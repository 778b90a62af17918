"""The kernels beside two plain baselines, and how they scale with threads, replicates and rules."""

import time
import tracemalloc
from dataclasses import replace

import numpy as np

from mse_core.simulation import blocks
from mse_core.simulation.draws import Draws
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.jobs import run
from mse_core.studies import load_study
from tests.benchmarks import baselines
from tests.benchmarks.reporting import report

WORKING_MEGABYTES = 20
"""What a run may take for its blocks in progress, beyond the results and the draws it keeps."""


def best(work, repeats=2, clock=time.process_time):
    """The shortest of a few times, and the result."""
    times = []
    for _ in range(repeats):
        started = clock()
        result = work()
        times.append(clock() - started)
    return min(times), result


def simulate(experiment, threads=1):
    """[rule, indicator, replicate], with nothing kept from before, not even the draws."""
    blocks._start.cache_clear()
    return run(experiment, threads=threads, cache=False).values[0]


def baseline(function, experiment, rules):
    """Nanoseconds for a simulated year, draws apart, and [rule, indicator, replicate]."""
    case, count = experiment.case(experiment.scenarios[0]), experiment.replicates
    years = len(case.years)
    draws = Draws(
        case.model, case.parameters, seed=case.seed, years=years, first=0, replicates=count
    )
    start = case.model.prepare(draws)

    def work():
        with np.errstate(divide="ignore", invalid="ignore"):  # where a stock has collapsed
            return [function(start, rule.family.id, np.array(rule.values, float)) for rule in rules]

    seconds, values = best(work, repeats=1, clock=time.thread_time)
    return 1e9 * seconds / (len(rules) * count * years), np.array(values)


def compare(name, experiment, every, numpy, scalar, target):
    """The baselines run one rule in `every`, which shares no factor with the grid's sides."""
    simulate(replace(experiment, rules=experiment.rules[::every], replicates=1))
    ours, plain, looped = [], [], []
    for _ in range(3):  # in turns, since a machine's speed drifts
        seconds, values = best(lambda: simulate(experiment), repeats=1)
        ours.append(1e9 * seconds / experiment.simulated_years)
        for function, times in (scalar, looped), (numpy, plain):
            nanoseconds, expected = baseline(function, experiment, experiment.rules[::every])
            np.testing.assert_allclose(values[::every], expected, rtol=1e-6, atol=1e-9)
            times.append(nanoseconds)
    report(f"{name}, one core, a simulated year", min(ours), "ns")
    for label, times, least in ("NumPy", plain, None), ("a scalar numba loop", looped, target):
        report(f"the same by {label}", min(times), "ns")
        report(f"speed against {label}", min(times) / min(ours), "×", at_least=least)

    one, _ = best(lambda: simulate(experiment), clock=time.perf_counter)
    two, threaded = best(lambda: simulate(experiment, threads=2), clock=time.perf_counter)
    np.testing.assert_array_equal(threaded, values)
    report("two threads against one", one / two, "×", at_least=1.8)


def spare_megabytes(experiment):
    """Peak memory beyond the results and the draws, which are kept up to a fixed limit."""
    tracemalloc.start()
    kept = simulate(experiment).nbytes + blocks._start.cache.currsize
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return (peak - kept) / 1e6


def scale(name, experiment, rules):
    many = experiment.rules[:: len(experiment.rules) // (10 * rules)][: 10 * rules]
    small = replace(experiment, rules=many[::10])
    seconds, _ = best(lambda: simulate(small), repeats=5)
    larger = {
        "replicates": replace(small, replicates=10 * small.replicates),
        "rules": replace(small, rules=many),
    }
    for what, large in larger.items():
        ratio = best(lambda large=large: simulate(large))[0] / seconds
        report(f"{name}, time for ten times the {what}", ratio, "×", at_most=11)
        spare = spare_megabytes(large)
        report("its peak memory beyond results and draws", spare, "MB", at_most=WORKING_MEGABYTES)


def measure():
    tarakihi = Experiment.of(load_study("tarakihi"), rules=["adaptive-survey:*"])
    plain = baselines.tarakihi_numpy, baselines.tarakihi_scalar
    compare("`tarakihi`, `adaptive-survey` grid", tarakihi, 157, *plain, target=10)
    scale("`tarakihi`", tarakihi, 400)

    lobster = Experiment.of(load_study("lobster-nsn"))
    plain = baselines.lobster_numpy, baselines.lobster_scalar
    compare("`lobster-nsn` grid", lobster, 31, *plain, target=4)
    scale("`lobster-nsn`", lobster, 12)
