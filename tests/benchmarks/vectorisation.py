"""Confirm that every loop over replicates, in every model, rule and statistic, is vectorised.

Such a loop is written `for k in range(…)`. Each stage is compiled afresh with line numbers, and a
loop passes if the optimised code has vector instructions or a block fill or copy from its body,
wherever a helper is compiled in. Nothing here depends on the kind of processor.
"""

import ast
import re
import subprocess
import sys
from functools import cache
from pathlib import Path

import numba
from numba.core.cpu import CPUTargetOptions

from mse_core.models import models
from mse_core.rules import families
from mse_core.simulation.loop import closed_loop
from tests.benchmarks.reporting import report

_VECTOR = re.compile(r"store <(vscale x )?\d+ x double>|masked\.store|llvm\.mem(set|cpy|move)")
_SCALAR = re.compile(r"store double")


@cache
def loops(path):
    """The lines of each loop over replicates, but for those that finish what strips leave over."""
    nodes = ast.walk(ast.parse(Path(path).read_text(encoding="utf-8")))
    return [
        range(node.lineno, node.end_lineno + 1)
        for node in nodes
        if isinstance(node, ast.For)
        and ast.unparse(node.target) == "k"
        and not ast.unparse(node.iter).startswith("range(whole,")
    ]


def stores(code):
    """Each store's instruction, and the (file, line) of it and of the calls that led to it."""
    nodes = dict(re.findall(r"^!(\d+) = (.*)$", code, re.MULTILINE))

    def field(node, name):
        found = re.search(rf'\b{name}: (?:!?(\d+)|"([^"]*)")', nodes[node])
        return found and (found[1] or found[2])

    for instruction, node in re.findall(r"^(.*), !dbg !(\d+)", code, re.MULTILINE):
        if _VECTOR.search(instruction) or _SCALAR.search(instruction):
            places, at = [], node
            while at:
                file = field(field(at, "scope"), "file")
                path = Path(field(file, "directory") or "", field(file, "filename"))
                places.append((path, int(field(at, "line"))))
                at = field(at, "inlinedAt")
            yield instruction, places


def verdicts(kernel):
    """Whether each copy of each loop in a kernel is vectorised, by its file, line and callers."""
    compiled = numba.njit(kernel.signature, **kernel.options)(kernel.function)
    found = {}
    for instruction, places in stores(compiled.inspect_llvm(compiled.signatures[0])):
        for depth, (path, line) in enumerate(places):
            for lines in loops(path) if "mse_core" in path.parts else []:
                if line in lines:
                    key = (f"{path.name}:{lines.start}", *places[depth + 1 :])
                    found[key] = found.get(key, False) or bool(_VECTOR.search(instruction))
    return found


def record_lines():
    """Have numba note source lines alone. Its `debug` option would change the loops as well."""
    finalize = CPUTargetOptions.finalize

    def with_lines(self, flags, options):
        finalize(self, flags, options)
        flags.debuginfo = flags.dbg_directives_only = True

    CPUTargetOptions.finalize = with_lines


def main():
    record_lines()
    kernels = [closed_loop, *[family.decide for family in families().values()]]
    kernels += [stage for model in models().values() for stage in (model.observe, model.project)]
    passed = {}
    for kernel in kernels:
        found = verdicts(kernel)
        assert found, f"No loop was found in {kernel.function.__module__}."
        for (place, *_), vectorised in found.items():
            passed[place] = passed.get(place, True) and vectorised
    scalar = [place for place, vectorised in passed.items() if not vectorised]
    report("loops over replicates, in all models, rules and statistics", len(passed), "loops")
    report(" ".join(["those left scalar", *scalar]), len(scalar), "loops", at_most=0)


def measure():
    """In a new process, since helpers that are already compiled have no line numbers."""
    subprocess.run([sys.executable, "-m", __name__], check=True)


if __name__ == "__main__":
    main()
