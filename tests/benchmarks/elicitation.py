"""How often a phone's choices find a good rule, for made-up people who slip one time in ten."""

from mse_core.preferences import Preferences
from mse_core.studies import built_in
from mse_core.web.state.page_context import PageContext
from mse_core.web.state.view import View
from tests.benchmarks.reporting import report
from tests.callbacks import default_view
from tests.respondents import shares_served

PEOPLE = 400


def measure():
    for study in built_in():
        context = PageContext(View(**default_view(study)), blocking=True)
        own = context.preferences.objectives
        for limits, kept in (("no limits", {"better"}), ("its m and l", {"better", "m", "l"})):
            objectives = {name: each.model_dump(include=kept) for name, each in own.items()}
            valuation = context.evaluation.value(Preferences(objectives=objectives))
            unasked, asked = 100 * shares_served(valuation, PEOPLE)
            work = f"`{study}`, {limits}: within 2% of their best ({unasked:.0f}% unasked)"
            report(work, asked, "%", at_least=85)
