"""What page one says of the response to a perturbation. There are no norms, so it describes and never flags."""

from collections.abc import Iterator

from gaitlab.api import FindingRules, Gravity, Measure, Message, Result, muscles

from .quantities import COUNT, PEAK, TO_PEAK

_STEPPED = "perturbation.stepped"


def _describe(result: Result) -> Iterator[tuple[Measure, Message]]:
    peak, time_ms = result.measure(PEAK.key), result.value(TO_PEAK.key)
    if peak is not None and peak.value is not None and time_ms is not None:
        yield peak, Message("described.response", gravity=Gravity.REMARK, peak_cm=peak.value, time_ms=time_ms)
    steps = [part for warning in result.warnings for part in Message.of(warning).parts() if part.code == _STEPPED]
    if steps:
        # The warning is not worded again. It is an argument so that page one does not repeat it.
        message = Message("described.recovery_step", gravity=Gravity.REMARK, warning=steps[0])
        yield result.measure(COUNT.key) or COUNT.of(len(steps)), message
    for first, order in muscles.in_order(result):
        yield first, Message("described.muscle_order_push", gravity=Gravity.REMARK, muscles=order)


RULES = FindingRules(shown_only={COUNT: "response"}, lead=(PEAK,), describe=_describe)
