"""What a manager sees while playing, and the truth afterwards."""

from collections.abc import Sequence

import pandas as pd

from mse_core.figures import style
from mse_core.figures.compared import ComparedRule
from mse_core.figures.style import Chart, Spec
from mse_core.models.model import Series
from mse_core.results import Floats
from mse_core.text.language import mark, tr, translated

_INDICES = {"cpue": mark("Catch rate"), "survey": mark("Survey"), "prerecruit": mark("Young stock")}
_LEAST_YEARS = 15


def monitoring(known: pd.DataFrame, cpue_unit: str, starting_quota: float) -> list[Chart]:
    """The noisy indices, and the quota and catch, from a table by year."""
    years = known.index.tolist()
    time: Spec = {
        **style.year_axis(),
        "range": [years[0] - 0.5, max(years[-1] + 1, years[0] + _LEAST_YEARS)],
    }
    indices: list[Spec] = [
        {
            "x": years,
            "y": known[name].to_numpy(),
            "mode": "lines+markers",
            "name": translated(label),
        }
        | {"marker": style.marker(at, size=7), "line": {"width": 1.5, "color": style.colour(at)}}
        for at, (name, label) in enumerate(_INDICES.items())
        if name in known
    ]
    fished: list[Spec] = [
        {"type": "bar", "x": years, "y": known["catch"].to_numpy(), "name": tr("Catch")}
        | {"marker": {"color": "#a9cbe4"}},
        {"x": years, "y": known["tac"].to_numpy(), "mode": "lines+markers", "name": tr("Quota")}
        | {"line": {"color": style.INK, "shape": "hvh"}, "marker": {"size": 4}},
        {"x": time["range"], "y": [starting_quota] * 2, "mode": "lines", "name": tr("At the start")}
        | {"line": {"color": style.MUTED, "dash": "dot", "width": 1.5}},
    ]
    label = (tr("Catch rate"), cpue_unit) if len(indices) == 1 else (tr("Reported level"), "")
    drawn: list[tuple[str, list[Spec], Spec]] = [
        (tr("What the fishery reports"), indices, style.axis(*label, 16, rangemode="tozero")),
        (tr("Quota and catch"), fished, style.axis(tr("Tonnes"), rangemode="tozero")),
    ]
    return [
        Chart(
            title, style.figure(traces, xaxis=time, yaxis=axis, showlegend=True), known.reset_index
        )
        for title, traces, axis in drawn
    ]


def side_by_side(
    series: Series,
    years: range,
    yours: Floats | None,
    rules: Sequence[ComparedRule],
    theirs: Sequence[Floats],
    danger: float | None,
) -> Chart:
    """One series in one future, under the player and under some rules."""
    lines: list[tuple[str, Floats, Spec]] = [
        (rule.tag, values, rule.line | {"width": 2})
        for rule, values in zip(rules, theirs, strict=True)
    ]
    if yours is not None:
        lines.append((tr("You"), yours, {"color": style.INK, "width": 4}))
    figure = style.figure(
        [
            {"x": list(years), "y": y.copy(), "mode": "lines", "name": name, "line": line}
            for name, y, line in lines
        ],
        xaxis=style.year_axis(),
        yaxis=style.axis(
            tr("Stock") if series.id == "biomass" else series.label, series.unit, rangemode="tozero"
        ),
        showlegend=len(lines) > 1,
    )
    if danger is not None:
        label: Spec = {"text": tr("Danger level"), "textposition": "start", "yanchor": "top"}
        label["font"] = {"color": style.BAD, "size": 13, "shadow": style.HALO}
        figure["layout"]["shapes"] = [{
            "type": "line", "xref": "paper", "x0": 0, "x1": 1, "y0": danger, "y1": danger,
            "line": style.LIMIT | {"color": style.BAD}, "label": label,
        }]  # fmt: skip
    table = {"year": list(years)} | {name: values for name, values, _ in lines}
    title = tr("The true stock") if series.id == "biomass" else series.label
    return Chart(title, figure, lambda: pd.DataFrame(table))
