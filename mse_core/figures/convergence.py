"""An estimate against the number of replicates."""

from mse_core.decision.convergence import convergence
from mse_core.figures import style
from mse_core.figures.style import Chart
from mse_core.figures.trajectories import band
from mse_core.results import Floats, Indicator
from mse_core.text.language import tr


def convergence_chart(indicator: Indicator, samples: Floats, used: int) -> Chart:
    table = convergence(indicator, samples)
    counts, fill = table["replicates"].tolist(), style.translucent(style.ACCENT, 0.18)
    line = {"color": style.ACCENT, "width": 2.5}
    mark = {"color": style.INK, "dash": "dot", "width": 1.5}
    figure = style.figure(
        [
            band(counts, table["low"].to_numpy(), table["high"].to_numpy(), fill),
            {"x": counts, "y": table["estimate"].to_numpy(), "mode": "lines", "line": line},
        ],
        xaxis=style.axis(tr("Number of futures"), type="log", dtick=1),
        yaxis=style.axis(indicator.label, indicator.unit, 22),
        shapes=[
            {
                "type": "line",
                "x0": used,
                "x1": used,
                "yref": "paper",
                "y0": 0,
                "y1": 1,
                "line": mark,
            }
        ],
        showlegend=False,
    )
    return Chart(indicator.label, figure, lambda: table)
