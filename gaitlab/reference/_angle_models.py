"""Which body model is behind a result, for its bands, its change and its report."""

from collections.abc import Iterable

from gaitlab.engine.catalog import installed
from gaitlab.messages import Message
from gaitlab.model import BodyModel, Result, Source
from gaitlab.toolkit import joints

_OF_THE_LAB = {
    BodyModel.CONVENTIONAL: "body.of_lab_conventional",
    BodyModel.OTHER: "body.of_lab_other",
}


def models_of(result: Result) -> frozenset[tuple[BodyModel, bool]]:
    """Each model, and whether GaitLab ran it. There are none for an analysis that uses no joint angles."""
    return frozenset((source.body_model, source.modelling is not None) for source in _with_angles(result))


def model_lines(results: Iterable[Result], in_full: bool = False) -> list[Message]:
    """A sentence that names each model behind the results; ``in_full``, also those on all that it was given."""
    lines = []
    for source in (source for result in results for source in _with_angles(result)):
        if source.modelling is None:
            lines.append(Message(_OF_THE_LAB.get(source.body_model, "body.of_lab_unknown")))
        else:
            lines += map(Message.of, source.modelling.given[: None if in_full else 1])
    return list(dict.fromkeys(lines))


def _with_angles(result: Result) -> tuple[Source, ...]:
    plugin = installed().find(result.provenance.analysis)
    uses_angles = plugin is not None and joints.ANGLES in plugin.needs and not result.unavailable
    return result.provenance.sources if uses_angles else ()
