"""Compiling the kernel and keeping it. Each compilation takes seconds, so most tests stand in for it."""

import compileall
import hashlib
import os
import shutil
import subprocess
import sys
import threading
from pathlib import Path

import numpy as np
import psutil
import pytest

import gaitlab
from gaitlab.contract import Context
from gaitlab.dsp import emd
from gaitlab.dsp.sifting import cache, compiling, engines
from gaitlab.model import Cancelled

# No __main__ guard, on purpose. The signal is made without sin, whose last bit depends on the processor.
UNGUARDED = """
import hashlib, numpy, gaitlab
from gaitlab.dsp import emd
from gaitlab.dsp.sifting import cache
cache.compiled = None  # this process must leave the compiling to another
imfs = emd.eemd(numpy.arange(30_000.0) % 113, imfs=3, ensemble_size=4).imfs
print(gaitlab.__file__[-4:], hashlib.sha256(imfs).hexdigest())
"""
CANCELLED_WHILE_COMPILING = """
import platform, psutil, threading, numpy
platform.uname()  # on Windows its first call starts a process, which is not the compiler
from gaitlab.contract import Context
from gaitlab.dsp import emd
from gaitlab.model import Cancelled
stop = threading.Event()
try:
    emd.eemd(numpy.arange(99.0), imfs=3, context=Context(lambda *_: psutil.Process().children() and stop.set(), stop))
except Cancelled:
    print(*(child.pid for child in psutil.Process().children()))
"""


def run_script(folder, text, home, **environment):
    (folder / "script.py").write_text(text)
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    done = subprocess.run(
        [sys.executable, folder / "script.py"],
        env={**inherited, "GAITLAB_HOME": str(home), **environment},
        capture_output=True,
        text=True,
        timeout=280,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


def test_without_sources_on_the_oldest_processor_it_compiles_once_and_gives_the_same_bits(tmp_path, home):
    program = tmp_path / "first place"
    ignored = shutil.ignore_patterns("__pycache__", "bundled", "gui", "report", "readers", "cohort")
    shutil.copytree(Path(gaitlab.__file__).parent, program / "gaitlab", ignore=ignored)
    compileall.compile_dir(program, legacy=True, quiet=2)
    for source in list(program.rglob("*.py")):
        source.unlink()
    here = emd.eemd(np.arange(30_000.0) % 113, imfs=3, ensemble_size=4).imfs
    expected = [".pyc", hashlib.sha256(here).hexdigest()]

    files = set(program.rglob("*"))
    assert run_script(program, UNGUARDED, home, NUMBA_CPU_NAME="generic") == expected
    assert set(program.rglob("*")) - files == {program / "script.py"}
    (kept,) = (home / "cache").iterdir()
    written = kept.stat().st_mtime_ns

    moved = program.rename(tmp_path / "second place")
    assert run_script(moved, UNGUARDED, home, NUMBA_CPU_NAME="generic") == expected
    assert [file.stat().st_mtime_ns for file in (home / "cache").iterdir()] == [written]
    assert cache.read(kept) is None, "a kernel for another processor is not run"


def test_the_first_compilation_can_be_cancelled_and_ends_with_the_program(tmp_path, home):
    compilers = run_script(tmp_path, CANCELLED_WHILE_COMPILING, home, PYTHONPATH=os.pathsep.join(sys.path))
    assert compilers
    assert not any(psutil.pid_exists(int(number)) for number in compilers)
    assert not (home / "cache").exists()


@pytest.fixture
def packed(monkeypatch, tmp_path):
    """A good kernel's file. The cache is empty, and "compiling" hands that file over at once."""
    compiling.load_or_compile()
    content = cache.location().read_bytes()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))

    def start(path):
        path.write_bytes(content)
        return lambda: False, None

    monkeypatch.setattr(compiling, "_start", start)
    monkeypatch.setattr(cache, "compiled", None)
    return content


@pytest.mark.parametrize(
    "damage", [lambda good: b"", lambda good: good[:5000], lambda good: good[:9000] + bytes(512) + good[9512:]]
)
def test_a_damaged_cache_is_replaced(packed, damage):
    cache.keep(damage(packed), cache.location())
    assert compiling.load_or_compile().signatures
    assert cache.location().read_bytes() == packed


def test_a_cache_that_cannot_be_written_still_gives_the_kernel(packed, tmp_path, caplog):
    (tmp_path / "cache").write_text("a file where the folder should be")
    assert compiling.load_or_compile().signatures
    assert "cannot be kept" in caplog.text


def test_where_no_process_can_be_started_it_compiles_in_this_one(monkeypatch, tmp_path):
    function = compiling.load_or_compile()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(sys, "executable", str(tmp_path / "missing"))
    monkeypatch.setattr(cache, "compiled", lambda: function)
    monkeypatch.setattr(cache, "pack", lambda _: b"packed")
    assert compiling.load_or_compile() is function
    assert cache.location().read_bytes() == b"packed"


def test_a_load_that_was_cancelled_serves_the_next_run():
    release, cancelled, loads = threading.Event(), threading.Event(), []
    loaded = engines.Loaded(lambda: loads.append(release.wait(30)) or "engine")
    with pytest.raises(Cancelled):
        loaded.get(Context(lambda *_: cancelled.set(), cancelled))
    release.set()
    assert (loaded.get(Context()), loads) == ("engine", [True])


def test_a_load_that_failed_is_tried_again():
    divisors = iter([0, 1])
    loaded = engines.Loaded(lambda: 1 / next(divisors))
    with pytest.raises(ZeroDivisionError):
        loaded.get(Context())
    assert loaded.get(Context()) == 1
