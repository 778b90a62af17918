"""The triangle of all weightings of three objectives, coloured by the winning rule."""

import itertools
import math
from collections.abc import Callable, Iterable, Sequence

import numpy as np
import pandas as pd

from mse_core.decision.weight_pool import Pool
from mse_core.figures import style
from mse_core.figures.compared import ComparedRule
from mse_core.figures.style import Chart, Spec
from mse_core.text.language import tr
from mse_core.text.numbers import percent

_NAMED = 7
_PALER = 1.4
_CORNERS = np.array([[0.5, 0.75**0.5], [0, 0], [1, 0]])
# Neighbouring regions are often of one family, so other rules are told apart by these.
_FILLS = ("#8fc1e3", "#f3c677", "#bba3d8", "#c9b08f", "#efb1d0", "#a9d9dc", "#d6d68a")


def _unlike(taken: Iterable[str]) -> list[str]:
    """The fills, with those least like any of these colours first."""
    channels = [bytes.fromhex(colour[1:]) for colour in taken]
    return sorted(
        _FILLS, key=lambda fill: -min(math.dist(bytes.fromhex(fill[1:]), c) for c in channels)
    )


def weights_map(
    pool: Pool, three: Sequence[str], rules: Sequence[ComparedRule], describe: Callable[[str], str]
) -> Chart:
    """The compared `rules` keep their tags and colours."""
    tags = {rule.spec: rule.tag for rule in rules}
    own = {rule.spec: style.shaded(rule.colour, _PALER) for rule in rules}
    spare = iter(_unlike(own.values()))
    weights, winners = pool.weights_map(three)
    places, labels = weights @ _CORNERS, [pool.objectives[name] for name in three]
    specs = np.array([*pool.specs, tr("no rule scores above zero")])[winners]
    ranked = pd.Series(winners[winners >= 0]).value_counts().index.tolist()
    regions = [
        (winners == row, own.get(pool.specs[row]) or next(spare), pool.specs[row])
        for row in ranked[:_NAMED]
    ]
    regions += [(np.isin(winners, ranked[_NAMED:]), "#d5dce0", tr("Other rules"))]

    traces: list[Spec] = []
    key = [tr("The nearer a corner, the more its objective counts.")]
    notes = [
        {"x": x, "y": y, "text": f"<b>{style.text(label, 16)}</b>", "yanchor": side}
        | {"yshift": 6 if side == "bottom" else -6}
        for (x, y), label, side in zip(_CORNERS, labels, ("bottom", "top", "top"), strict=True)
    ]
    numbers = map(str, itertools.count(1))
    for inside, fill, name in (each for each in regions if each[0].any()):
        tag = (tags.get(name) or next(numbers)) if name in pool.specs else ""
        key.append(f"{tag}. {describe(name)}" if tag else tr("Grey: other rules."))
        shares = [
            "<br>".join(
                [
                    *(f"{style.text(n)} {percent(w, 2)}" for n, w in zip(labels, row, strict=True)),
                    spec,
                ]
            )
            for row, spec in zip(weights[inside], map(style.text, specs[inside]), strict=True)
        ]
        traces.append({
            "x": places[inside, 0], "y": places[inside, 1], "mode": "markers", "text": shares,
            "marker": {"color": fill, "size": 11, "symbol": "hexagon"}, "hoverinfo": "text",
            "cliponaxis": False,
        })  # fmt: skip
        x, y = places[inside][np.argmin(np.hypot(*(places[inside] - places[inside].mean(0)).T))]
        notes.append({"x": x, "y": y, "text": f"<b>{tag}</b>"})
    figure = style.figure(
        traces or [{"x": _CORNERS[:, 0].tolist(), "y": _CORNERS[:, 1].tolist(), "mode": "none"}],
        xaxis={"visible": False, "range": [-0.2, 1.2], "constrain": "domain"},
        yaxis={"visible": False, "range": [-0.16, 1], "scaleanchor": "x", "constrain": "domain"},
        annotations=[{**note, "showarrow": False} for note in notes],
        showlegend=False,
    )
    table = pd.DataFrame(weights, columns=[f"weight_{name}" for name in three]).assign(winner=specs)
    note = "\n".join(key) if traces else tr("No rule can win.")
    return Chart(
        tr("Who wins under each weighting of three objectives"),
        figure,
        lambda: table,
        note,
        caption=tuple(key),
    )
