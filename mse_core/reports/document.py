"""Sections as one HTML file that needs nothing else to open or print."""

from collections.abc import Sequence
from datetime import date
from functools import cache

import jinja2
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from mse_core import __version__
from mse_core.reports.sections import Section, Table
from mse_core.workshop.ballot import Origin


@cache
def _template() -> jinja2.Template:
    loader = jinja2.PackageLoader("mse_core.reports", ".")
    return jinja2.Environment(loader=loader, autoescape=True).get_template("document.html")


def document(title: str, subtitle: str, sections: Sequence[Section]) -> str:
    figures = [chart.figure for section in sections for chart in section.charts]
    return _template().render(
        title=title,
        subtitle=subtitle,
        sections=sections,
        figures=to_json_plotly(figures).replace("<", "\\u003c"),
        plotly=get_plotlyjs() if figures else "",
        written=f"Written on {date.today().isoformat()} by mse-workshop {__version__}.",
    )


def study_section(origin: Origin) -> Section:
    facts = Table("How the numbers were made", ["", ""], list(origin.facts.items()), 2)
    assumed = Table("Assumptions", [""], [[each] for each in origin.assumptions])
    tables = [facts, assumed] if origin.assumptions else [facts]
    return Section("The study", origin.title, [origin.story], tables=tables)
