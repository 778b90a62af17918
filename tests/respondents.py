"""Made-up people who answer a phone's choices by hidden weights, and sometimes slip."""

import numpy as np

from mse_core.decision.elicitation import Elicitation


def shares_served(valuation, people, slip=0.1):
    """The share whose rule is within 2% of their best utility: with no question, and with all."""
    asking, rng = Elicitation.of(valuation), np.random.default_rng(2003)
    parts = valuation.parts[:, valuation.acceptable]

    def utility(weights, parts=parts):
        return np.prod(parts ** weights[:, None], axis=0)

    served = []
    for hidden in rng.dirichlet(np.ones(len(parts)), people):
        choices = []
        while pair := asking.question(choices):
            first, second = utility(hidden, valuation.parts[:, pair])
            chosen, other = pair if (first >= second) != (rng.random() < slip) else pair[::-1]
            choices.append((chosen, other, True))
        own = utility(hidden)
        found = [utility(asking.weights(made)).argmax() for made in ([], choices)]
        served.append(own[found] >= 0.98 * own.max())
    return np.mean(served, axis=0)
