"""Running one analysis."""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, replace

from gaitlab import __version__
from gaitlab.contract import Context, Plugin, for_trial, resolve
from gaitlab.engine._copies import counts_once
from gaitlab.engine._dependencies import digest
from gaitlab.engine._visit import stage_versions
from gaitlab.engine.catalog import installed
from gaitlab.engine.people import different_people_warning
from gaitlab.engine.pooling import mixes_unlike
from gaitlab.messages import Message, Term
from gaitlab.model import GaitLabError, NotAvailable, Provenance, Result, Scalar, Setup, Source, Trial, codec
from gaitlab.toolkit import walkway

_log = logging.getLogger(__name__)


class AnalysisFailed(GaitLabError):
    """A plugin raised, or returned something that is not a usable result."""


def run_analysis(
    plugin: Plugin,
    trials: Sequence[Trial],
    settings: Mapping[str, Scalar] | None = None,
    context: Context | None = None,
) -> Result:
    """Run one analysis, and give its result with the warnings of its trials and its provenance.

    Args:
        plugin: The analysis, such as ``catalog.installed().get("gait")``.
        trials: Prepared trials, from ``prepare_visit`` or ``load_trial``. Several are pooled, if the analysis pools.
        settings: Values of the analysis's parameters by name, each in the unit that it declares. Others keep their
            defaults.
        context: For progress, cancelling and the number of threads.

    Returns:
        The result. If no trial fits the analysis, its measures have no values and carry the reason.

    Raises:
        ParameterError: A setting is unknown or out of range.
        AnalysisFailed: The plugin raised an error.
        Cancelled: The context was cancelled.
    """
    if not trials or (len(trials) > 1 and not plugin.pools):
        raise GaitLabError(f"{plugin.title} analyses one trial at a time.")
    trials, repeated = _without_copies(trials)
    parameters = resolve(plugin.parameters, settings or {})
    if len(trials) == 1:
        parameters = for_trial(parameters, trials[0])
    context = replace(context or Context(), analyser=_run_by_id)
    context.check()
    used = tuple(trials)
    try:
        reasons = plugin.unmet_together(trials)
        if all(reasons):
            raise NotAvailable(reasons[0])
        used = tuple(trial for trial, reason in zip(trials, reasons, strict=True) if not reason)
        if plugin.settle is not None:
            parameters = plugin.settle(used, parameters)
        result = _validated(plugin.run(used, parameters, context))
        skipped = [_left_out(trial, reason) for trial, reason in zip(trials, reasons, strict=True) if reason]
        result = replace(result, warnings=(*skipped, *result.warnings))
    except NotAvailable as reason:
        result = Result(tuple(quantity.missing(str(reason)) for quantity in plugin.quantities), unavailable=str(reason))
    except (Exception, SystemExit) as error:
        _log.exception("The analysis %s failed", plugin.id)
        raise AnalysisFailed(_failure(plugin, trials, error)) from error
    inputs = [(trial.checksum, trial.setup) for trial in trials]
    provenance = Provenance(
        analysis=plugin.id,
        title=plugin.title,
        research=plugin.research,
        plugin_version=plugin.version,
        program_version=__version__,
        parameters=asdict(parameters),
        sources=tuple(source_of(trial) for trial in used),
        fingerprint=fingerprint(plugin, inputs, settings or {}, [trial.visit_digest for trial in trials]),
    )
    warnings = dict.fromkeys([*repeated, *_trial_warnings(plugin, used), *result.warnings])
    return replace(result, warnings=tuple(warnings), provenance=provenance)


def _failure(plugin: Plugin, trials: Sequence[Trial], error: BaseException) -> Message:
    return Message(
        "visit.analysis_failed",
        trials=[trial.name for trial in trials],
        analysis=Term(plugin.title),
        error=Term(type(error).__name__),
        detail=str(error),
    )


def _without_copies(trials: Sequence[Trial]) -> tuple[list[Trial], list[Message]]:
    """A copy is not pooled with its original. The messages say which were dropped."""
    originals = {trial.name for trial in trials if not trial.copy_of}
    copies = [trial for trial in trials if trial.copy_of and trial.copy_of in originals]
    kept = [trial for trial in trials if trial not in copies]
    return kept, [counts_once(copy.name, copy.copy_of) for copy in copies]


def _trial_warnings(plugin: Plugin, trials: Sequence[Trial]) -> list[str]:
    """What speaks against pooling the trials, and then each trial's own warnings."""
    warnings = []
    mixed_people = different_people_warning(trials)
    if mixed_people:
        warnings.append(mixed_people)
    if mixes_unlike(plugin, trials):
        warnings.append(Message("visit.mixes_unlike"))
    # Page one has room for a few warnings only, so trials whose sides or events are in doubt go first.
    for trial in sorted(trials, key=lambda trial: not trial.remedies):
        warnings += [_of_trial(trial, text) if len(trials) > 1 else text for text in trial.warnings]
    return warnings


def _of_trial(trial: Trial, warning: str) -> Message:
    message = Message.of(warning)
    return Message(
        "common.of_trial", gravity=message.gravity, audience=message.audience, trial=trial.name, message=message
    )


def _left_out(trial: Trial, reason: str) -> Message:
    if trial.impossible:
        return Message("visit.left_out", trial=trial.name, reason=Message.of(reason))
    return Message("visit.left_out_unmet", trial=trial.name, need=Message.of(reason))


def fingerprint(
    plugin: Plugin,
    inputs: Sequence[tuple[str, Setup]],
    settings: Mapping[str, Scalar],
    visit_digests: Sequence[str] = (),
) -> str:
    """A digest of all that a result depends on. No file is read.

    Its parts stand for the trials' checksums and setups, for the methods, and for the rest of the visit if that can
    change any of the trials: ``visit_digests`` has each one's ``Trial.visit_digest``.
    """
    parameters = codec.dumps(asdict(resolve(plugin.parameters, settings)))
    methods = [__version__, stage_versions(), plugin.id, plugin.version, parameters]
    if plugin.outside_data is not None:
        methods.append(plugin.outside_data())
    parts = [inputs_digest(inputs), digest(methods)]
    if any(visit_digests):
        parts.append(digest(visit_digests))
    return "-".join(parts)


def inputs_digest(inputs: Sequence[tuple[str, Setup]]) -> str:
    """The first part of a fingerprint, which can be checked without the plugin."""
    return digest(checksum + codec.dumps_stated(setup) for checksum, setup in inputs)


def source_of(trial: Trial) -> Source:
    polarity = trial.setup.polarity
    turned = [Message("visit.polarity_stated", reads=Term(polarity.label))] if polarity else []
    return Source(
        name=trial.name,
        checksum=trial.checksum,
        format=trial.format,
        device=trial.device,
        task=trial.task,
        duration_s=trial.duration_s,
        conditions=trial.setup.conditions,
        event_origins=tuple(sorted({event.origin for event in trial.events if event.side is not None})),
        edits=(*turned, *trial.setup.edits.describe()),
        strides_used=len(trial.used_strides()),
        strides_left_out=dict(Counter(stride.left_out.label for stride in trial.strides if stride.left_out)),
        synthetic=trial.synthetic,
        settings=trial.setup.settings,
        person=trial.person,
        body_model=trial.body_model,
        modelling=trial.modelling,
        treadmill=walkway.of(trial).treadmill,
        speed_m_s=walkway.of(trial).speed_m_s,
        running=trial.running,
    )


def _validated(result: object) -> Result:
    if not isinstance(result, Result):
        raise TypeError(f"run returned {type(result).__name__}, not a Result")
    counts = Counter((measure.key, measure.side.value) for measure in result.measures)
    if twice := [name for name, count in counts.items() if count > 1]:
        raise ValueError(f"the measure {twice[0]} is given twice")
    return result


def _run_by_id(analysis: str, trials: Sequence[Trial], settings: Mapping[str, Scalar], context: Context) -> Result:
    return run_analysis(installed().get(analysis), trials, settings, context)
