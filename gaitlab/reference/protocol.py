"""How a result was recorded and computed, in a form in which two results can be compared."""

from collections.abc import Mapping

from gaitlab.contract import ParameterInfo, describe
from gaitlab.engine.catalog import installed
from gaitlab.messages import Message
from gaitlab.model import Conditions, Device, MeasureKind, Result, Scalar, Task


def device_label(device: Device) -> str:
    """As it reads after "recorded with"."""
    if device is Device.UNKNOWN:
        return Message("reference.device_unknown_kind")
    return Message(f"reference.device_{device.value}")


def conditions_of(result: Result) -> frozenset[Conditions]:
    return frozenset(source.conditions.normal() for source in result.provenance.sources)


def length_s(result: Result) -> float | None:
    """How much walking or standing a result rests on. None for a single movement, where that does not matter.

    The passes of a walk add up, because their strides are pooled. Stands are averaged.
    """
    sources = result.provenance.sources
    tasks = {source.task for source in sources}
    total = sum(source.duration_s for source in sources)
    if tasks == {Task.STANDING}:
        analysed_s = (measure.value for measure in result.measures if measure.kind is MeasureKind.DURATION)
        return next(analysed_s, None) or total / len(sources)
    return total if tasks == {Task.WALK} else None


def strides_used(result: Result) -> int:
    return sum(source.strides_used for source in result.provenance.sources)


def declared_settings(analysis: str) -> dict[str, ParameterInfo]:
    """Empty for an analysis that is no longer installed."""
    plugin = installed().find(analysis)
    return {info.name: info for info in describe(plugin.parameters)} if plugin else {}


def is_method(info: ParameterInfo) -> bool:
    """Whether a setting changes how the measures are computed, as opposed to describing one trial."""
    return not info.per_trial and not info.incidental


def method_settings(result: Result) -> Mapping[str, Scalar]:
    infos = declared_settings(result.provenance.analysis)
    return {
        name: value
        for name, value in result.provenance.parameters.items()
        if name not in infos or is_method(infos[name])
    }


def setting_name(analysis: str, name: str) -> str:
    """As the settings form calls it."""
    info = declared_settings(analysis).get(name)
    return f"'{info.label if info else name}'"


def setting_text(value: Scalar) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    return value if isinstance(value, str) else f"{value:.12g}"
