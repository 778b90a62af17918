"""A line of the benchmark's table."""


def report(work, value, unit, at_most=None, at_least=None):
    target, verdict = "", ""
    if at_most is not None:
        target, verdict = f"≤ {at_most:g} {unit}", "met" if value <= at_most else "MISSED"
    if at_least is not None:
        target, verdict = f"≥ {at_least:g} {unit}", "met" if value >= at_least else "MISSED"
    shown = f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
    print(f"| {work} | {shown} {unit} | {target} | {verdict} |", flush=True)
