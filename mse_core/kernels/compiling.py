"""Compile kernels on first use, and keep the machine code on disk when that is possible."""

import contextlib
import hashlib
import inspect
import sys
import threading
from collections.abc import Callable
from functools import cache, update_wrapper
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.types import CompileResultWAP

FunctionT = TypeVar("FunctionT", bound=Callable[..., Any])

# Python's error model tests every division, which stops a loop from vectorising.
_OPTIONS = {"error_model": "numpy", "nogil": True}
# Without numba's runtime, taking a row of an array costs no atomic count of references.
_UNCOUNTED = {**_OPTIONS, "_nrt": False}
_PACKAGE = Path(__file__).parent.parent
_helper_files: set[str] = set()
_lock = threading.RLock()


class _Helper:
    """Kernels call a version that has no entry for Python, which is slow to compile."""

    def __init__(self, function: Callable[..., Any], inline: bool) -> None:
        _helper_files.add(inspect.getfile(function))
        update_wrapper(self, function)
        self.py_func = function
        bare = {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "forceinline": inline}
        self._for_kernels = numba.njit(**bare, **_UNCOUNTED)(function)
        self._for_python = numba.njit(**_OPTIONS)(function)
        self._numba_type_ = numba.typeof(self._for_kernels)

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        return self._for_python(*arguments, **named)


def helper(function: FunctionT) -> FunctionT:
    """Mark a function that kernels call. It is compiled into its callers, and makes no arrays."""
    return cast(FunctionT, _Helper(function, inline=True))


def routine(function: FunctionT) -> FunctionT:
    """Mark a helper with so much work to do that a call is cheaper than compiling copies of it."""
    return cast(FunctionT, _Helper(function, inline=False))


def view(function: FunctionT) -> FunctionT:
    """Mark a helper that returns part of an array, which it can do only as its caller's code."""
    _helper_files.add(inspect.getfile(function))
    return cast(FunctionT, numba.njit(inline="always")(function))


@cache
def _digest(path: str) -> str:
    """The same for a checkout on Windows as for the cluster that it sends blocks to."""
    return hashlib.sha256(Path(path).read_bytes().replace(b"\r\n", b"\n")).hexdigest()


def fingerprint(thing: Callable[..., Any] | type) -> str:
    """A hash of the file that defines `thing` and of the source it can have compiled in.

    That is its own file, this package, and the files of the helpers that it imports.
    """
    files = {str(path) for path in (_PACKAGE / "kernels").glob("*.py")}
    pending = [sys.modules[thing.__module__]]
    while pending:
        module = pending.pop()
        if module.__file__ is None or module.__file__ in files:
            continue
        files.add(module.__file__)
        for value in vars(module).values():
            source = inspect.getmodule(getattr(value, "py_func", value))
            path = getattr(source, "__file__", None) or ""
            if source and (path in _helper_files or Path(path).is_relative_to(_PACKAGE / "models")):
                pending.append(source)
    return hashlib.sha256("".join(sorted(map(_digest, files))).encode()).hexdigest()[:16]


class Kernel:
    """A function with one explicit signature, compiled when first needed."""

    def __init__(
        self, function: Callable[..., Any], signature: Any, options: dict[str, Any]
    ) -> None:
        self.function = function
        self.signature = signature
        self.options = options
        self._compiled: Any = None
        self._pointer: Any = None

    @property
    def is_compiled(self) -> bool:
        return self._compiled is not None

    @property
    def compiled(self) -> Any:
        if self._compiled is None:
            with _lock:
                self._compiled = self._compiled or self._compile()
        return self._compiled

    @property
    def pointer(self) -> Any:
        """The kernel as another's argument. numba looks a dispatcher up anew at every call."""
        if self._pointer is None:
            self._pointer = CompileResultWAP(*self.compiled.overloads.values())
        return self._pointer

    def __call__(self, *arguments: Any) -> Any:
        return self.compiled(*arguments)

    def unchecked(self, *arguments: Any) -> Any:
        """Call with arguments of exactly the signature's types, without working those types out."""
        (overload,) = self.compiled.overloads.values()
        return overload.entry_point(*arguments)

    def _compile(self) -> Any:
        # numba watches only the kernel's own file. It names the cache entry after the function,
        # so a fingerprint in the name makes an edit to a helper elsewhere count too.
        self.function.__qualname__ = f"{self.function.__name__}_{fingerprint(self.function)}"
        try:
            return numba.njit(self.signature, cache=True, **self.options)(self.function)
        except Exception:
            # A damaged or unwritable cache fails in many ways. A real error is raised again here.
            compiled = numba.njit(self.signature, **self.options)(self.function)
        with contextlib.suppress(Exception):
            numba.njit(cache=True)(self.function).recompile()  # empties the damaged index
        return compiled


def kernel(signature: Any) -> Callable[[Callable[..., Any]], Kernel]:
    """Declare a function that Python or the closed loop calls."""
    return lambda function: Kernel(function, signature, _OPTIONS)


def stage(signature: Any) -> Callable[[Callable[..., Any]], Kernel]:
    """Declare a kernel that makes no arrays, and is the faster for it."""
    return lambda function: Kernel(function, signature, _UNCOUNTED)
