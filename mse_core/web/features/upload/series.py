"""The previews of monitoring data: a fit to catch and CPUE, or a rule applied to them."""

from collections.abc import Iterator, Sequence
from pathlib import PurePath
from typing import Any

from dash import html

from mse_core.conditioning import production
from mse_core.errors import parse, parse_toml
from mse_core.figures.fit import fit_charts
from mse_core.readers.roles.observations import observations
from mse_core.readers.roles.series import catch_and_cpue
from mse_core.readers.sheet import Sheet
from mse_core.rules import families, find_family
from mse_core.simulation.advice import advise
from mse_core.sources import store
from mse_core.spreadsheets import to_csv
from mse_core.studies import parse_study
from mse_core.text.language import ENGLISH, mark, speaking, tr, translated
from mse_core.text.numbers import number, percent, quantity
from mse_core.web.components import answers, controls
from mse_core.web.components.figure_panel import fixed_panel
from mse_core.web.components.tables import figure_cell, table
from mse_core.web.features.upload import fields
from mse_core.web.features.upload.held_files import Form
from mse_core.web.features.upload.outcome import Added, Download

_UNITS = {"t": mark("Tonnes"), "kt": mark("Thousands of tonnes"), "kg": mark("Kilograms")}


def fit_preview(sheets: Sequence[Sheet], form: Form) -> Iterator[Any]:
    usual = production.FitOptions()
    title, unit = form.get("title") or PurePath(sheets[0].name).stem, form.get("catch_unit", "t")
    shape = form.number("shape", "The shape") or usual.shape
    start = form.number("start_depletion", "The starting level") or usual.start_depletion
    yield fields.row(
        fields.text("title", tr("Title"), title),
        fields.menu("catch_unit", tr("Catch is in"), unit, fields.worded(_UNITS)),
        fields.text(
            "shape", tr("Shape"), f"{shape:g}", tr("2 is Schaefer; others are Pella–Tomlinson.")
        ),
        fields.text(
            "start_depletion", tr("Starting level"), f"{start:g}", tr("Against unfished, at first.")
        ),
    )
    yield fields.submit(tr("Fit again"), "refresh")
    given = {"title": title, "catch_unit": unit, "shape": shape, "start_depletion": start}
    with speaking(ENGLISH):  # a study file is kept in English
        series, notes = catch_and_cpue(sheets)
        fit = production.fit(series, parse(production.FitOptions, given, "Check the form"))
        text = production.study_text(fit, notes)
    yield answers.lead(
        tr("The largest catch that can last (MSY) is about {msy}.", msy=quantity(fit.msy, unit)),
        tr(
            "The stock is at {share} of its unfished {k}, and its growth rate r is {r}.",
            share=percent(fit.depletion, 2),
            k=quantity(fit.k, unit),
            r=number(fit.r),
        ),
    )
    yield from fields.notes([*fit.warnings, *notes])
    buttons = [
        fields.submit(tr("Add and explore"), "add", "primary"),
        fields.submit(tr("Download the study file"), "download"),
    ]
    yield html.Div(buttons, className="row")
    yield fixed_panel("fit", fit_charts(fit), "pairs")
    if form.get("action") == "download":
        yield Download("study.toml", text)
    if form.get("action") == "add":
        study = parse_study(parse_toml(text, title), title)
        yield Added(store.add_study(study))


def advice_preview(sheet: Sheet, form: Form) -> Iterator[Any]:
    family = find_family(form.get("family") or "target")
    names = {each.name: f"{family.id}:{each.name}" for each in family.parameters}
    settings = {
        each.optional: [
            fields.text(
                names[p.name],
                translated(p.label),
                form.get(names[p.name], f"{p.default:g}"),
                translated(p.help),
            )
            for p in family.parameters
            if p.optional == each.optional
        ]
        for each in family.parameters
    }
    kinds = {name: translated(each.label) for name, each in families().items()}
    yield fields.row(
        fields.menu("family", tr("Kind"), family.id, kinds),
        fields.text("tac", tr("Quota in the first year (t)"), form.get("tac", "")),
        *settings.get(False, []),
    )
    yield (
        controls.folded(tr("Refinements"), fields.row(*settings[True]))
        if True in settings
        else None
    )
    yield fields.submit(tr("Apply the rule"), "refresh", "primary")
    values = {
        name: form.number(field, family.parameter(name).label) for name, field in names.items()
    }
    rule = family.rule({name: value for name, value in values.items() if value is not None})
    tac = form.number("tac", "The quota")
    if tac is None and family.adjusts:
        yield html.P(
            tr("This rule adjusts the quota. Give the one in force in the data's first year.")
        )
        return
    with speaking(ENGLISH):  # its reasons go into a file
        advice = advise(rule, observations(sheet), tac)
    last = advice.iloc[-1]
    yield answers.lead(
        tr("The quota for {year}: {quota} t.", year=last["year"], quota=number(last["tac"], 4)),
        last["reason"],
    )
    yield html.P([rule.sentence, " ", html.Code(rule.spec)])
    yield from fields.notes(sheet.notes)
    rows = [
        [str(year), figure_cell(number(quota, 4)), reason]
        for year, quota, _, reason in advice.iloc[::-1].to_numpy().tolist()
    ]
    yield fields.submit(tr("Download as CSV"), "download")
    yield table(tr("Advice"), [tr("Year"), tr("Quota (t)"), tr("Why")], rows)
    if form.get("action") == "download":
        yield Download("advice.csv", "\ufeff" + to_csv(advice))
