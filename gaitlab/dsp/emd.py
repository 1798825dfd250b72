"""Empirical mode decomposition (Huang et al. 1998) and its ensemble form (Wu and Huang 2009).

Both sift a fixed number of times instead of testing for convergence. numba and PyEMD are imported on first use.
"""

import math
import threading
from dataclasses import dataclass, replace

import numpy as np
import scipy

from gaitlab.contract import Context
from gaitlab.dsp.sifting import engines
from gaitlab.dsp.sifting._interface import AddImfs
from gaitlab.messages import Message
from gaitlab.model import Array, NotAvailable

__all__ = ["ENGINES", "Decomposition", "analytic", "eemd", "emd", "member_noise"]

ENGINES = ("fast", "pyemd")

_LEAST_SAMPLES = 8  # our choice: fewer hold too few extrema for an envelope
_FLAT_SHARE = 1e-9  # of the largest value: a smaller range is rounding error
_BLOCK_MEMBERS = 5
_BLOCK_WORK = 8_000_000  # samples times siftings in one call of the kernel, which cannot be cancelled
_SAMPLES_AT_ONCE = 750_000  # over all threads, each of which needs about 120 bytes a sample


@dataclass(frozen=True, eq=False)
class Decomposition:
    """``imfs`` has one row an IMF, the quickest first. With ``residue`` they add up to the signal."""

    imfs: Array
    residue: Array


def emd(values: Array, *, imfs: int, siftings: int = 10, context: Context | None = None) -> Decomposition:
    """PyEMD's decomposition of ``values`` (n,) into ``imfs`` IMFs, or fewer if the oscillations run out.

    Each is sifted ``siftings`` times. ``context`` lets the user cancel. Raises NotAvailable for a signal that is
    short, flat or has gaps.
    """
    values = _checked(values, imfs, siftings)
    context = context or Context()
    found = engines.PYEMD.get(context).imfs_of(values, imfs, siftings, context)
    return Decomposition(found, values - found.sum(axis=0))


def eemd(
    values: Array,
    *,
    imfs: int,
    siftings: int = 10,
    noise_ratio: float = 0.4,
    ensemble_size: int = 100,
    seed: int = 0,
    stream: int = 0,
    engine: str = "fast",
    context: Context | None = None,
) -> Decomposition:
    """The mean IMFs of ``ensemble_size`` copies of ``values`` (n,), with white noise of ``noise_ratio`` times its SD.

    ``imfs``, ``siftings``, ``context`` and the error are as in ``emd``. ``engine`` is one of ``ENGINES``.
    Calls with the same ``seed`` and ``stream`` add the same noise. The result is the same, bit for bit, on any
    number of threads. An IMF that a member lacks counts as zero. The residue is the signal less the IMFs, so it
    also takes back the noise that a finite ensemble leaves in them.
    """
    values = _checked(values, imfs, siftings)
    context = context or Context()
    if engine not in ENGINES or ensemble_size < 1 or not 0 <= noise_ratio < np.inf:
        raise ValueError(f"eemd needs an engine of {ENGINES}, a member or more and a noise ratio of 0 or more")
    prepare = engines.KERNEL.get(context) if engine == "fast" else engines.PYEMD.get(context).engine
    noise_sd = float(noise_ratio * values.std())
    block_size = int(np.clip(_BLOCK_WORK // (len(values) * imfs * siftings), 1, _BLOCK_MEMBERS))
    total = _OrderedSum((imfs, len(values)))
    # Each thread keeps its working arrays: fresh memory for every block would cost a tenth of the time.
    spaces: dict[int, tuple[AddImfs, Array]] = {}

    def add_block(block: int) -> None:
        thread = threading.get_ident()
        if thread not in spaces:
            spaces[thread] = prepare(values, noise_sd, siftings, context), np.empty((block_size, len(values)))
        add_imfs, noises = spaces[thread]
        first = block * block_size
        numbers = range(first, min(first + block_size, ensemble_size))
        for number, noise in zip(numbers, noises, strict=False):
            _generator(seed, number, stream).standard_normal(out=noise)
        part = np.zeros((imfs, len(values)))
        add_imfs(noises[: len(numbers)], part)
        total.add(block, part)

    workers = min(context.workers, max(2, _SAMPLES_AT_ONCE // len(values)))
    blocks = math.ceil(ensemble_size / block_size)
    replace(context, workers=workers).map(add_block, range(blocks))
    mean = total.value / ensemble_size
    return Decomposition(mean, values - mean.sum(axis=0))


def member_noise(samples: int, seed: int, member: int, stream: int = 0) -> Array:
    """The unit white noise (``samples``,) that ``eemd`` scales and adds to a ``member``, by ``seed`` and ``stream``."""
    return _generator(seed, member, stream).standard_normal(samples)


def analytic(imfs: Array) -> Array:
    """The analytic signal of each row of ``imfs``: its modulus is the Hilbert amplitude, its angle the phase (rad)."""
    return scipy.signal.hilbert(imfs, axis=-1)


def _generator(seed: int, member: int, stream: int) -> np.random.Generator:
    return np.random.default_rng((seed, member, stream))


class _OrderedSum:
    """Adds numbered parts in their order, whichever thread ends first, and keeps only those that must wait."""

    def __init__(self, shape: tuple[int, int]) -> None:
        self.value = np.zeros(shape)
        self._waiting: dict[int, Array] = {}
        self._next = 0
        self._lock = threading.Lock()

    def add(self, number: int, part: Array) -> None:
        with self._lock:
            self._waiting[number] = part
            while self._next in self._waiting:
                self.value += self._waiting.pop(self._next)
                self._next += 1


def _checked(values: Array, imfs: int, siftings: int) -> Array:
    values = np.array(values, dtype=np.float64)  # a copy: the kernel takes only contiguous, writable arrays
    if values.ndim != 1 or imfs < 1 or siftings < 1:
        raise ValueError("a decomposition needs one signal, an IMF or more and a sifting or more")
    if len(values) < _LEAST_SAMPLES:
        raise NotAvailable(Message("dsp.too_few_values", least=_LEAST_SAMPLES, count=len(values)))
    missing = np.count_nonzero(~np.isfinite(values))
    if missing:
        raise NotAvailable(Message("dsp.has_gaps", missing=missing, count=len(values)))
    if np.ptp(values) <= _FLAT_SHARE * np.abs(values).max():
        raise NotAvailable(Message("dsp.flat"))
    return values
