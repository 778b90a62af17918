"""All that a rule family in another package needs. These names are public API."""

from collections.abc import Callable

from mse_core.kernels.compiling import Kernel, kernel
from mse_core.kernels.layout import (
    CPUE,
    PREDICTED_CPUE,
    PRERECRUIT,
    RULE_STAGE,
    SURVEY,
    Array,
    Observation,
    Record,
)
from mse_core.rules.family import Decision, Family, Parameter, Shape, years_back

__all__ = [
    "CPUE", "PREDICTED_CPUE", "PRERECRUIT", "SURVEY",
    "Decision", "Family", "Observation", "Parameter", "Shape", "rule_kernel", "years_back",
]  # fmt: skip


def rule_kernel(decide: Callable[[int, Array, Record], None]) -> Kernel:
    """Have numba compile `decide(now, parameters, record)`, which must set record.tac[now]."""
    return kernel(RULE_STAGE)(decide)
