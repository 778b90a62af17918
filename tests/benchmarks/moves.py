"""The server's time for a slider move: the whole request, with a new value each time."""

import copy
import statistics
import time

from tests.benchmarks.reporting import report
from tests.callbacks import default_view, settled

MOVES = 30
PREFERENCE_CALLBACKS = [
    (output, [])
    for output in ("trade-offs.data-charts", "top-ten", "champions", "pair-choice", "zoom-choice")
]
RULE_CALLBACKS = [("rule-overview", []), ("rule-futures", [])]


def median_ms(views, callbacks):
    times = []
    for view in views:
        started = time.perf_counter()
        for output, wildcards in callbacks:
            assert b'"problem"' not in settled(output, view, wildcards).data
        times.append(time.perf_counter() - started)
    return 1000 * statistics.median(times[2:])


def moved(view, change):
    views = [copy.deepcopy(view) for _ in range(MOVES)]
    for step, each in enumerate(views):
        change(each, (step + 1) / MOVES)
    return views


def move_m(view, share):
    view["preferences"]["method"] = "multiplicative"
    view["preferences"]["objectives"]["yield"]["m"] = 0.9 * share


def move_swings(view, share):
    view["preferences"]["money"]["variability_limit"] = 20 + 40 * share


def measure():
    for study, slider, change, target in [
        ("lobster-nsn", "m", move_m, 15),
        ("tarakihi", "m", move_m, 60),
        ("tarakihi", "variability limit", move_swings, 60),
    ]:
        view = default_view(study)
        words = [("trade-offs-answer", []), ('"reading"', list(view["preferences"]["objectives"]))]
        dragging = median_ms(moved(view, change), words)
        report(f"`{study}`, {slider}: answer and cards", dragging, "ms", at_most=target)
        released = median_ms(moved(view, change), PREFERENCE_CALLBACKS)
        report("figure and table, on release", released, "ms", at_most=target)

    for study, spec in [("lobster-nsn", "target:response={}"), ("tarakihi", "survey:rate={}")]:
        views = moved(default_view(study), lambda v, x, s=spec: v.update(rule=s.format(x / 3.01)))
        dragging = median_ms(views, [("rule-answer", [])])
        report(f"`{study}`, rule slider: answer", dragging, "ms", at_most=60)
        report("figures, on release", median_ms(views, RULE_CALLBACKS), "ms", at_most=60)
