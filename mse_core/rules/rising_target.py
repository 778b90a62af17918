"""A target CPUE that rises in a line between two years, and the lag of the rules that follow it."""

from mse_core.kernels.compiling import helper
from mse_core.rules.family import Parameter

LAG = Parameter(
    "lag", "Delay", "years", 1, 0, 1,
    "With 1, a year passes between the data and the quota that they set.",
    whole=True, optional=True,
)  # fmt: skip

TARGET = (
    "D = max(goal_year − base_year, 1)\n"
    "T(t) = goal − (goal − base) × clip((goal_year − t) / D, 0, 1)"
)
"""`target_in`, as lines of a formula."""


def line(base: float, base_year: int, goal: float, goal_year: int) -> tuple[Parameter, ...]:
    def level(name: str, label: str, value: float, text: str) -> Parameter:
        return Parameter(name, label, "cpue", value, 1e-6, 1e9, text, optional=True)

    def year(name: str, label: str, value: int, text: str) -> Parameter:
        return Parameter(name, label, "year", value, 0, 3000, text, whole=True, optional=True)

    return (
        level("base", "First target", base, "The target catch rate until it starts to rise."),
        year("base_year", "It rises from", base_year, "The year in which it starts to rise."),
        level("goal", "Final target", goal, "The target catch rate once it has risen."),
        year("goal_year", "It rises until", goal_year, "The year in which it stops rising."),
    )


@helper
def target_in(year: int, base: float, base_year: float, goal: float, goal_year: float) -> float:
    if year >= goal_year:
        return goal
    return base + (goal - base) * max(year - base_year, 0) / max(goal_year - base_year, 1)
