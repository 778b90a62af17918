"""The rows of the three-area model's World.

A name that is followed by a gap of AREAS has a row for each area, as in `traits[TONNES + area]`.
The groups of `numbers` and `tables` are the two sexes of each area in turn.
"""

from mse_core.kernels.compiling import view
from mse_core.kernels.layout import Array
from mse_core.models.model import QUOTA, Series

AREAS = 3
OTAGO, STEWART, FIORDLAND = range(AREAS)
AREA_NAMES = {"otago": "Otago", "stewart": "Stewart Island", "fiordland": "Fiordland"}

# constants
HIGHEST_RATE, CRA7_SHARE, CRA7_UPTAKE, CRA7_SCALAR, POOLED = range(5)
CRA8_WEIGHT, COMBINED_WEIGHT, INDEX_WEIGHT, LARVAE_TO = range(5, 5 + 4 * AREAS, AREAS)
"""LARVAE_TO + AREAS × source + area is the share of the source's larvae that reach the area."""

# tables
KILLED, EGGS, ENTRY, VULNERABLE, LARGE_SIZES, UNDERSIZED = range(6)

# traits
SURVIVAL, STEEPNESS, LOCAL, PER_UNFISHED, PER_UNDERSIZED = range(5)
OTAGO_TO_STEWART, OTAGO_TO_FIORDLAND, STEWART_TO_FIORDLAND = range(5, 8)
PER_LARVAE, TONNES, CATCHABILITY, READY = range(8, 8 + 4 * AREAS, AREAS)
"""READY has a row for each size bin."""

# noise
CPUE_ERROR, PRERECRUIT_ERROR, FORECAST_ERROR, RECRUITS = range(4)
"""RECRUITS has a row for each area."""

# state, all used as scratch
RATE, SPAWNED, SETTLING, SCRATCH_ROWS = range(0, 4 * AREAS, AREAS)

# series
CATCH, BIOMASS, DEPLETION, CRA8_CPUE, COMBINED_CPUE, LARGE, CRA8_CATCH = range(1, 8)
CRA7_QUOTA, CRA8_QUOTA, ALL_QUOTA = range(8, 11)
AREA_CATCH, AREA_BIOMASS, AREA_CPUE, AREA_LARGE = range(11, 11 + 4 * AREAS, AREAS)

_BY_AREA = (
    Series("catch", "Catch", "t"),
    Series("biomass", "Vulnerable biomass", "t"),
    Series("cpue", "Catch rate", "cpue"),
    Series("large", "Large lobsters", "share"),
)
SERIES = (
    QUOTA,
    Series("catch", "Catch, all areas", "t"),
    Series("biomass", "Vulnerable biomass", "t"),
    Series("depletion", "Vulnerable biomass, against unfished", "share"),
    Series("cpue", "Catch rate, CRA 8", "cpue"),
    Series("cpue_all", "Catch rate, all areas", "cpue"),
    Series("large", "Large lobsters, all areas", "share"),
    Series("catch_cra8", "Catch, CRA 8", "t"),
    Series("quota_cra7", "Quota, CRA 7", "t"),
    Series("quota_cra8", "Quota, CRA 8", "t"),
    Series("quota_all", "Quota, all areas", "t"),
    *[
        Series(f"{each.id}_{area}", f"{each.label}, {name}", each.unit)
        for each in _BY_AREA
        for area, name in AREA_NAMES.items()
    ],
)


@view
def groups_of(area: int, by_group: Array) -> Array:
    """The males and females of one area."""
    return by_group[2 * area : 2 * area + 2]
