"""Sections as one HTML file that needs nothing else to open or print."""

import re
from collections.abc import Iterable, Sequence
from datetime import date
from functools import cache

import jinja2
from markupsafe import Markup
from plotly.io.json import to_json_plotly
from plotly.offline import get_plotlyjs

from mse_core import __version__
from mse_core.reports.sections import Section, Table
from mse_core.results import Indicator
from mse_core.sources.source import Origin
from mse_core.text.glossary import GLOSSARY

_TERMS = {
    "m": "Limit (m), or worst acceptable", "l": "Enough (l)", "weight": "Weight",
    "utility": "Utility, or score", "frontier": "Frontier",
}  # fmt: skip
_CAUTIONS = {
    "reproduced": "This study repeats a publication. It is no assessment of today's stock.",
    "reconstructed": "This study is rebuilt from a publication, with assumed or calibrated "
    "values. It shows a method, and is no assessment of today's stock.",
}


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("mse_core.reports", "."), autoescape=True
    )
    environment.filters["breakable"] = _breakable
    return environment.get_template("document.html")


def _breakable(text: str) -> Markup:
    """Lets a rule's code wrap between its settings, and so never inside a number."""
    return Markup("<wbr>").join(re.split(r"(?<=[,:_])(?=[A-Za-z])", text))


def document(
    title: str,
    subtitle: str,
    sections: Sequence[Section],
    origin: Origin,
    objectives: Iterable[Indicator],
) -> str:
    sections = [*sections, _terms(objectives), _study_section(origin)]
    figures = [chart.figure for section in sections for chart in section.charts]
    return _template().render(
        title=title,
        subtitle=subtitle,
        caution=_CAUTIONS.get(origin.facts.get("Status", ""), ""),
        sections=sections,
        figures=to_json_plotly(figures).replace("<", "\\u003c"),
        plotly=get_plotlyjs() if figures else "",
        written=f"Written on {date.today().isoformat()} by mse-workshop {__version__}.",
    )


def _terms(objectives: Iterable[Indicator]) -> Section:
    rows = [
        [
            each.label,
            ". ".join(
                filter(None, [each.help.rstrip("."), f"{each.better.capitalize()} is better."])
            ),
        ]
        for each in objectives
    ]
    rows += [[words, GLOSSARY[name]] for name, words in _TERMS.items()]
    return Section("Terms", tables=[Table("", ["", ""], rows, 2)])


def _study_section(origin: Origin) -> Section:
    facts = Table("How the numbers were made", ["", ""], list(origin.facts.items()), 2)
    assumed = Table("Assumptions", [""], [[each] for each in origin.assumptions])
    tables = [facts, assumed] if origin.assumptions else [facts]
    return Section("The study", origin.title, [origin.story], tables=tables)
