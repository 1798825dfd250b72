import os
import tempfile
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis.internal.conjecture import providers

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
if os.name == "nt":  # without a screen, Qt finds no font there by itself, and draws every letter as a wide box
    os.environ.setdefault("QT_QPA_FONTDIR", str(Path(os.environ["WINDIR"], "Fonts")))
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# Each test has its own user folder, but the compiled kernel is shared between them.
os.environ.setdefault("NUMBA_CACHE_DIR", str(Path(tempfile.gettempdir()) / "gaitlab-test-kernels"))

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=25, database=None)
settings.load_profile("seeded")
# Hypothesis also draws from the constants of whatever source is imported so far, which would undo the seed.
providers._get_local_constants = providers.Constants

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(scope="session")
def data():
    """The folder of public recordings."""
    if not DATA.is_dir():
        if os.environ.get("CI"):
            pytest.fail("../shared/data is missing, and CI must test on the public recordings")
        pytest.skip("needs the public recordings in ../shared/data")
    return DATA


@pytest.fixture(scope="session", autouse=True)
def _session_home(tmp_path_factory):
    os.environ["GAITLAB_HOME"] = str(tmp_path_factory.mktemp("home"))


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """An empty user folder, so that no test sees a real user's plugins, profiles or settings."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("GAITLAB_HOME", str(folder))
    return folder


@pytest.fixture(scope="session")
def analyse():
    """analyse("gait", path_or_raw_trial, ..., setup=Setup(...), setting=value) gives the Result."""
    from gaitlab.engine.catalog import installed
    from gaitlab.engine.loading import load_trial, prepare_trial
    from gaitlab.engine.runner import run_analysis

    def run(analysis, *sources, setup=None, **values):
        trials = [(load_trial if isinstance(source, Path) else prepare_trial)(source, setup) for source in sources]
        return run_analysis(installed().get(analysis), trials, values)

    return run
