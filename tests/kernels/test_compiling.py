"""Each run is a new process, since only a new process reads compiled code from disk."""

import os
import subprocess
import sys

import pytest

from mse_core.kernels.compiling import _digest

HELPER = """
from mse_core.kernels.compiling import helper

@helper
def factor():
    return {}
"""
KERNEL = """
from numba import float64
from mse_core.kernels.compiling import kernel
from factors import factor

@kernel(float64(float64))
def scaled(x):
    return factor() * x
"""


@pytest.fixture
def scale_ten(tmp_path):
    (tmp_path / "factors.py").write_text(HELPER.format(2.0), encoding="utf-8")
    (tmp_path / "scaling.py").write_text(KERNEL, encoding="utf-8")
    command = [sys.executable, "-B", "-c", "from scaling import scaled; print(scaled(10.0))"]
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "compiled")}
    return lambda: float(subprocess.check_output(command, cwd=tmp_path, env=env))


def test_an_edit_to_a_helper_in_another_file_is_picked_up(scale_ten, tmp_path):
    assert scale_ten() == 20
    (tmp_path / "factors.py").write_text(HELPER.format(3.0), encoding="utf-8")
    assert scale_ten() == 30


def test_damaged_compiled_code_is_compiled_again(scale_ten, tmp_path):
    scale_ten()
    saved = list((tmp_path / "compiled").rglob("*.nb?"))
    assert saved
    for path in saved:
        path.write_bytes(b"damaged")
    assert scale_ten() == 20


def test_source_has_the_same_digest_with_windows_line_endings(tmp_path):
    sources = {"unix": b"a = 1\n", "windows": b"a = 1\r\n", "edited": b"a = 2\n"}
    for name, content in sources.items():
        (tmp_path / name).write_bytes(content)
    unix, windows, edited = (_digest(str(tmp_path / name)) for name in sources)
    assert unix == windows != edited
