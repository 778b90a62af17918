"""What a search found. Its rule is row 0 of each valuation, and any row 1 is the grid's best."""

from collections.abc import Sequence

from mse_core.decision.resampling import too_close
from mse_core.decision.valuation import Valuation
from mse_core.rules.family import Parameter
from mse_core.text.language import tr
from mse_core.text.methods import show_utility
from mse_core.text.numbers import listing, lowered, number
from mse_core.text.sentences import failures, stated


def verdict(fresh: Valuation) -> str:
    futures, scores = (
        number(fresh.results.replicates),
        [show_utility(fresh, u) for u in fresh.utility],
    )
    if not fresh.acceptable[0]:
        return tr("On {futures} fresh futures it does not hold up.", futures=futures)
    own = tr("On {futures} fresh futures it scores {score}.", futures=futures, score=scores[0])
    if len(scores) == 1:
        return own
    if not fresh.eligible[1]:
        other = tr("The grid's best misses {limits}.", limits=listing(failures(fresh, 1)))
    elif too_close(fresh, fresh.order):
        other = tr("The grid's best scores {score}: too close to call.", score=scores[1])
    elif fresh.order[0] == 0:
        other = tr("The grid's best scores {score}, so that is a real gain.", score=scores[1])
    else:
        other = tr("The grid's best scores {score}, so that is no gain.", score=scores[1])
    return f"{own} {other}"


def reached(fresh: Valuation, searched: Valuation, indicator: str) -> str:
    about = fresh.results.indicators[indicator]
    return (
        f"On {number(fresh.results.replicates)} fresh futures it gives "
        f"{stated(about, fresh.column(indicator)[0])}; in the search it gave "
        f"{about.show(searched.column(indicator)[0])}."
    )


def on_bound(settings: Sequence[tuple[Parameter, float]]) -> str:
    edges = listing([f"{lowered(each.label)} ({each.name}={x:g})" for each, x in settings])
    return tr("It lies on a bound of the search for {settings}.", settings=edges) if edges else ""
