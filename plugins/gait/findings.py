"""What page one says of a walk's timing and distances."""

from collections.abc import Iterator

from gaitlab.api import FEET, Device, FindingRules, Gravity, Measure, Message, Quantity, Result, Side, Sign, Worse

from . import freezing
from . import quantities as q

_STEP_MARGIN_M = 0.02  # fitted on healthy children; a contact that is timed a frame or two out moves a step this much
_STANCE_GAP_POINTS = 3.9  # computed: the minimal detectable change of stance in a short walk (docs/methods/change.md)
_TOES_DOWN_DEG = -3.0  # our choice: public walkers who land flat are within 1° of 0
_FEWEST_STRIDES = 3  # of each leg, our choice: with fewer, one odd stride or one wrong event decides the mean
_WITH_PLATES = (Device.MARKERS, Device.FORCE_PLATE)


def _uneven_stance(way: Worse, wording: str) -> Sign:
    """Two stances that are long alike are double support, so the legs must differ."""
    return Sign(
        "uneven_stance",
        q.STANCE_PERCENT,
        way,
        "symmetry",
        "each",
        counted_by=q.STRIDE_COUNT,
        least_gap=_STANCE_GAP_POINTS,
        wording=wording,
    )


def _uneven(code: str, time: Quantity) -> Sign:
    difference = q.SYMMETRIES[time]
    return Sign(
        code, difference, Worse.HIGHER, "symmetry", part_of="uneven_stance", counted_by=q.STRIDE_COUNT, compares=time
    )


def _counts(result: Result, count: Quantity) -> tuple[int, int]:
    left, right = (round(result.value(count.key, side) or 0) for side in FEET)
    return left, right


def _forefoot_landing(result: Result) -> Iterator[tuple[Measure, Message]]:
    pitches_deg = {side: result.value(q.CONTACT_PITCH.key, side) or 0.0 for side in FEET}
    down = {side: -pitch_deg for side, pitch_deg in pitches_deg.items() if pitch_deg < _TOES_DOWN_DEG}
    if down:
        side = next(iter(down)) if len(down) == 1 else Side.BOTH
        feet = [Message("body.toes_down", side=one, down_deg=down_deg) for one, down_deg in down.items()]
        measure = q.CONTACT_PITCH.of(-max(down.values()), side)
        yield measure, Message("body.forefoot_landing", gravity=Gravity.REMARK, feet=feet)


def _describe(result: Result) -> Iterator[tuple[Measure, Message]]:
    episodes = result.measure(freezing.COUNT.key)
    if episodes is not None and episodes.value:
        percent = result.value(freezing.TIME_PERCENT.key)
        share = [] if percent is None else [Message("described.share_of_walk", percent=percent)]
        count = round(episodes.value)
        yield episodes, Message("described.freezing", gravity=Gravity.REMARK, count=count, share=share)
    yield from _forefoot_landing(result)
    left, right = _counts(result, q.STRIDE_COUNT)
    if min(left, right) < _FEWEST_STRIDES:
        yield q.STRIDE_COUNT.of(left + right), Message("described.few_strides", left=left, right=right)


def _rests_on(result: Result) -> Message:
    left, right = _counts(result, q.STRIDE_COUNT)
    strides = Message("described.rests_on_strides", left=left, right=right)
    hits = _counts(result, q.STANCE_COUNT)
    if any(hits) and all(source.device in _WITH_PLATES for source in result.provenance.sources):
        return Message("described.rests_on_hits", strides=strides, left=hits[0], right=hits[1])
    return strides


RULES = FindingRules(
    signs=(
        Sign("slow_walking", q.SPEED, Worse.LOWER, "speed"),
        Sign("short_steps", q.STEP_LENGTH, Worse.LOWER, "steps", "each", _STEP_MARGIN_M, part_of="slow_walking"),
        Sign("long_double_support", q.DOUBLE_SUPPORT_PERCENT, Worse.HIGHER, "double_support", part_of="slow_walking"),
        _uneven_stance(Worse.HIGHER, "long_stance"),
        _uneven_stance(Worse.LOWER, "short_stance"),
        _uneven("uneven_swing", q.SWING_TIME),
        _uneven("uneven_steps", q.STEP_TIME),
        Sign("irregular_rhythm", q.STRIDE_TIME_CV, Worse.HIGHER, "rhythm"),
    ),
    shown_only={q.PEAK1: "forces"},
    one_value=(q.SPEED, q.CADENCE),
    lead=(q.SPEED, q.CADENCE, q.STRIDE_TIME_CV),
    describe=_describe,
    rests_on=_rests_on,
)
