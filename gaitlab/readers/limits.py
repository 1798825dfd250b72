"""The largest recording that is read. Each check runs before the memory is asked for."""

from pathlib import Path

from gaitlab.model import ReadError

# These limits are our choice.
MAX_FILE_BYTES = 6 * 1024**3
MAX_CONVERTED_BYTES = 1024**3  # UTF-16 text and the unpacked parts of a workbook, which are converted in memory
MAX_CHANNELS = 4096
MAX_DURATION_S = 24 * 3600.0
MAX_VALUES = 500_000_000  # samples times channels; an hour of 32 channels at 2,000 Hz has 230 million
MAX_RATE_HZ = 100_000.0
MIN_RATE_HZ = 1.0

_ADVICE = "If the file is not damaged, export a shorter stretch or fewer channels."


def check_file_size(path: Path, size_bytes: int, limit_bytes: int = MAX_FILE_BYTES) -> None:
    if size_bytes > limit_bytes:
        cause = f"it holds {size_bytes / 1024**3:,.1f} GB, and the limit is {limit_bytes / 1024**3:g} GB"
        raise ReadError(path, cause, _ADVICE)


def check_rate(path: Path, rate_hz: float) -> None:
    if not MIN_RATE_HZ <= rate_hz <= MAX_RATE_HZ:
        cause = f"its sampling rate would be {rate_hz:.6g} Hz, outside {MIN_RATE_HZ:g} to {MAX_RATE_HZ:,.0f} Hz"
        raise ReadError(path, cause, "Check the rate and the unit of time.")


def check_size(path: Path, channels: int, samples: float, rate_hz: float | None = None) -> None:
    """Refuse what a header declares, or a table turns out to hold, if it is over a limit."""
    if channels > MAX_CHANNELS:
        raise ReadError(path, f"it has {channels:,} channels, and the limit is {MAX_CHANNELS:,}", _ADVICE)
    if samples > MAX_VALUES / max(channels, 1):
        cause = f"it declares or holds more than the limit of {MAX_VALUES:,} values (samples times channels)"
        raise ReadError(path, cause, _ADVICE)
    if rate_hz is not None:
        check_rate(path, rate_hz)
        duration_s = samples / rate_hz
        if duration_s > MAX_DURATION_S:
            cause = f"it would last {duration_s / 3600:,.1f} hours, and the limit is {MAX_DURATION_S / 3600:g}"
            raise ReadError(path, cause, _ADVICE)
