"""A slider for one of a rule's parameters."""

from typing import Any

from dash import html

from mse_core.rules.family import Rule
from mse_core.simulation.experiment import Experiment
from mse_core.simulation.parameter_ranges import parameter_range
from mse_core.sources.source import Source
from mse_core.text.numbers import quantity, short_unit
from mse_core.web.components import controls
from mse_core.web.components.bindings import bind


def parameter_slider(
    source: Source, experiment: Experiment, rule: Rule, name: str, **marks: Any
) -> html.Div:
    parameter, value = source.parameter(rule.family.id, name), rule.settings[name]
    span = parameter_range(experiment, rule, rule.family.parameter(name))
    steps = controls.evenly(span, value, lambda x: quantity(x, short_unit(parameter.unit), 4))
    binding = bind("rule", setting=name, base=rule.spec)
    return controls.stepped(parameter.label, binding, value, steps, parameter.help, **marks)
