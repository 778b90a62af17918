"""Made-up fisheries that several tests share, since a fit takes most of a second."""

from functools import cache

import numpy as np

from mse_core.conditioning.production import FitOptions, fit
from tests.reference.surplus_production import TWO_WAY_CATCH, made_up

_GAPPY = made_up([*TWO_WAY_CATCH[:-1], 95])
_GAPPY.loc[::2, "cpue"] = np.nan

SERIES = {
    "plain": made_up(),
    "gappy": _GAPPY,  # CPUE in odd years only, and a last catch unlike the one before
}


@cache
def _fitted(name, shape):
    return fit(SERIES[name], FitOptions(shape=shape))


def fitted(name, shape=2):
    return _fitted(name, shape)
