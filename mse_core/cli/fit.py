"""The command that makes a study from catch and CPUE."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from mse_core.cli import options
from mse_core.errors import parse


def fit(
    data: Annotated[Path, Argument(metavar="DATA", help="A table with year, catch and cpue.")],
    more: Annotated[
        Path | None,
        Argument(metavar="[DATA2]", help="A second table, if catch and CPUE are apart."),
    ] = None,
    out: Annotated[
        Path | None, Option(metavar="STUDY.toml", help="Write the study to this file.")
    ] = None,
    shape: Annotated[
        float, Option(metavar="N", help="Pella-Tomlinson shape: 2 is Schaefer, 1 is Fox.")
    ] = 2.0,
    start_depletion: Annotated[
        float, Option(metavar="SHARE", help="Biomass over K in the first year of catch.")
    ] = 1.0,
    catch_unit: Annotated[str, Option(metavar="UNIT", help="t, kt or kg.")] = "t",
    title: Annotated[str | None, Option(metavar="TEXT", help="Default: DATA's name.")] = None,
    table: options.Table = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
) -> None:
    """Fit a surplus-production model to catch and CPUE, and write a study from it."""
    from mse_core.cli.output import check_target, emit, note, write_text
    from mse_core.conditioning import production
    from mse_core.readers.files import read_file
    from mse_core.readers.roles.series import catch_and_cpue

    check_target(out, data, more)
    paths, reading = [data, more] if more else [data], options.reading(table, decimal, encoding)
    given = {"shape": shape, "start_depletion": start_depletion, "catch_unit": catch_unit.lower()}
    chosen = parse(production.FitOptions, given | {"title": title or data.stem[:200]}, "Options")
    sheets = [read_file(path, reading) for path in paths]
    series, notes = catch_and_cpue(sheets)
    for line in [*(line for sheet in sheets for line in sheet.notes), *notes]:
        note(line)
    found = production.fit(series, chosen)
    for line in found.warnings:
        note(f"Warning: {line}")
    if out:
        write_text(out, production.study_text(found, notes))
        note(f"Wrote {out}, taking the catch to be in {chosen.catch_unit} (see --catch-unit).")
    emit(found.row())
