"""The measures of the rhythm analysis."""

from itertools import chain

from gaitlab.api import Depends, MeasureKind, Quantity, Worse

PHASES = ("stride", "swing", "stance")


def _of_phase(phase: str) -> tuple[Quantity, ...]:
    name = f"{phase.capitalize()} time"
    return (
        Quantity(
            f"{phase}_mean",
            f"{name}, mean",
            "s",
            f"The usual {phase} time, after unusually long or short strides are replaced by the median.",
            decimals=3,
            supplementary=True,
        ),
        Quantity(
            f"{phase}_sigma",
            f"{name}, spread",
            "s",
            f"How widely the {phase} times scatter, like a standard deviation. Higher means a less even rhythm.",
            main=phase != "stance",
            decimals=3,
            worse=Worse.HIGHER,
        ),
        Quantity(
            f"{phase}_turns",
            f"{name}, reversals",
            "",
            f"The 'turns count': how often {phase} time swings clearly from longer to shorter or back. It has nothing "
            "to do with turning round. It grows with the length of the walk.",
            decimals=1,
            worse=Worse.HIGHER,
            depends_on=(Depends.LENGTH,),
            supplementary=True,
        ),
        Quantity(
            f"{phase}_turns_per_100",
            f"{name}, reversals per 100 strides",
            "",
            f"How often in 100 strides the {phase} time swings clearly from longer to shorter or back. Higher means a "
            "less even rhythm. Use this to compare walks of different length.",
            main=phase != "stance",
            supplementary=True,
            decimals=1,
            worse=Worse.HIGHER,
        ),
    )


QUANTITIES = {
    quantity.key: quantity
    for quantity in (
        *chain.from_iterable(map(_of_phase, PHASES)),
        Quantity(
            "stride_dfa",
            "Stride time, long-range order (DFA)",
            "",
            "Near 0.5 each stride time is unrelated to the earlier ones; towards 1 the stride times drift in slow "
            "waves, as is usual in free walking. It needs a walk of several minutes.",
        ),
        Quantity(
            "rhythm_stride_count",
            "Strides in the series",
            "",
            "The strides behind the rhythm measures. The start of a long walk is dropped, and turns stay in.",
            decimals=0,
            worse=Worse.NONE,
            kind=MeasureKind.COUNT,
        ),
        Quantity(
            "outlier_count",
            "Strides replaced as outliers",
            "",
            "Strides far from the median, mostly at turns, whose times were replaced by the median.",
            decimals=0,
            worse=Worse.NONE,
            kind=MeasureKind.COUNT,
        ),
    )
}
