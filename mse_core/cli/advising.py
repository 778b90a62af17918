"""The command that applies a rule to real data."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from mse_core.cli import options


def advise(
    spec: Annotated[str, Argument(metavar="SPEC", help="A rule, such as target:years=3.")],
    data: Annotated[
        Path, Argument(metavar="DATA", help="A table with year, and cpue or what else it reads.")
    ],
    tac: Annotated[
        float | None, Option(metavar="T", help="The TAC in force in the first year of DATA.")
    ] = None,
    first_year: Annotated[
        int | None,
        Option(
            "--from", metavar="YEAR", help="The first year that the rule sets; T holds till then."
        ),
    ] = None,
    out: options.Out = None,
) -> None:
    """Apply a rule to real observations, and explain each year's decision."""
    from mse_core.cli.output import check_target, emit
    from mse_core.readers.observations import observations
    from mse_core.readers.tables import read_table
    from mse_core.rules import read_rule
    from mse_core.simulation import advice

    check_target(out)
    rule = read_rule(spec)
    table = advice.advise(rule, observations(read_table(data), data.name), tac, first_year)
    emit(table, out, whole=True)
