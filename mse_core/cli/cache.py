"""`mse-workshop cache`: show, clear or limit the cache of results."""

from typing import Annotated

from typer import Option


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
