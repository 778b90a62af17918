"""The commands for what is kept on this computer: added studies and results, and the cache."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from mse_core.cli import options


def add(
    file: Annotated[Path, Argument(metavar="FILE", help="A study file or a results file.")],
    title: Annotated[str | None, Option(help="For results. Default: the file's name.")] = None,
    maximise: options.Maximise = None,
    minimise: options.Minimise = None,
    rule_columns: options.RuleColumns = None,
    scenario_column: options.ScenarioColumn = None,
    where: options.Where = None,
    table: options.Table = None,
    decimal: options.Decimal = None,
    encoding: options.Encoding = None,
) -> None:
    """Keep a study or results for the dashboard and its rooms, and print the id."""
    from mse_core.analysis.file_ranking import Selection, ask_for_objectives, select
    from mse_core.analysis.imported import About, Meaning, confirmed
    from mse_core.analysis.requests import Wishes
    from mse_core.cli.output import note
    from mse_core.errors import parse
    from mse_core.library import shelf
    from mse_core.readers.tables import read_file
    from mse_core.studies import read_study

    if file.suffix.lower() == ".toml":
        print(shelf.add_study(read_study(file)))
        return
    sheet = read_file(file, options.reading(table, decimal, encoding))
    selection = Selection(options.split(rule_columns), scenario_column, where or ())
    wishes = Wishes(maximise=maximise or (), minimise=minimise or ()).everyone(None)
    objectives = (wishes or ask_for_objectives(sheet, selection))[0].objectives
    imported = select(sheet, selection, list(objectives))[0]
    results = confirmed(imported, {k: Meaning(better=v.better) for k, v in objectives.items()})
    about: dict[str, object] = {"title": title or sheet.title or file.stem, "file": file.name}
    about |= {"notes": imported.notes, "descriptions": imported.descriptions}
    for each in imported.notes:
        note(each)
    print(shelf.add_results(parse(About, about, "Options"), results))


def remove(study: Annotated[str, Argument(metavar="ID", help="As `studies` lists it.")]) -> None:
    """Delete an added study or results. Rooms that were opened on it keep their own copy."""
    from mse_core.library import shelf

    shelf.remove(study)


def template(
    study: Annotated[
        str | None, Argument(metavar="[STUDY]", help="A built-in study to copy instead.")
    ] = None,
    out: Annotated[Path | None, Option(metavar="FILE", help="Write it to a new file.")] = None,
) -> None:
    """Print a documented study file to start from."""
    from mse_core.cli.output import write_text
    from mse_core.errors import InputError
    from mse_core.studies import starting_text

    if out is None:
        sys.stdout.write(starting_text(study))
    elif out.exists():
        raise InputError(f"{out} exists already, and is left as it is.")
    else:
        write_text(out, starting_text(study))


def cache(
    clear: Annotated[bool, Option("--clear", help="Delete all cached results.")] = False,
    limit: Annotated[
        float | None, Option(metavar="GB", help="Keep at most this much from now on.")
    ] = None,
) -> None:
    """Show, clear or limit the cache of simulated results. Rooms and studies are not in it."""
    import pandas as pd

    from mse_core.cli.output import emit
    from mse_core.simulation.store import user_store

    emit(pd.DataFrame([user_store().tend(clear=clear, gigabytes=limit)._asdict()]))
