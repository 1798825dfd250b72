"""From an assessment, or a visit that is stored in a project, to its one reading."""

from collections.abc import Sequence
from dataclasses import replace

from gaitlab.engine.catalog import installed
from gaitlab.engine.people import different_people_warning
from gaitlab.model import Result, Trial
from gaitlab.reference.sets import available_sets
from gaitlab.report.anonymous import anonymised_with_sets
from gaitlab.report.inputs import Assessment, ReportOptions
from gaitlab.report.measures import is_typed
from gaitlab.report.reading import Reading
from gaitlab.report.subject import Subject


def reading_of(assessment: Assessment, options: ReportOptions) -> tuple[Reading, tuple[Trial, ...]]:
    """The reading of the chosen results, and the recordings under the names that it gives them."""
    assessment = replace(assessment, results=chosen_results(assessment.results, options))
    sets = available_sets() if options.sets is None else options.sets
    recordings = assessment.trials
    if mixed_people := different_people_warning(recordings):  # a script's assessment may not have the warning
        assessment = replace(assessment, warnings=(*assessment.warnings, mixed_people))
    if options.anonymous:
        assessment, sets = anonymised_with_sets(assessment, sets)
        # An anonymous assessment keeps no signals, so the recordings only take its names for them.
        pairs = zip(recordings, assessment.trials, strict=True)
        recordings = tuple(replace(own, name=named.name) for own, named in pairs)
    return Reading(Subject(assessment, options.anonymous), sets), recordings


def chosen_results(results: Sequence[Result], options: ReportOptions) -> tuple[Result, ...]:
    """The results that the options ask for, in the order of a report."""
    plugins = installed().plugins
    order = {plugin.id: index for index, plugin in enumerate(plugins)}
    if options.analyses is None:
        unasked = {plugin.id for plugin in plugins if plugin.on_request}
        chosen = [result for result in results if result.provenance.analysis not in unasked]
    else:
        chosen = [result for result in results if result.provenance.analysis in options.analyses or is_typed(result)]
    return tuple(sorted(chosen, key=lambda r: (r.provenance.research, order.get(r.provenance.analysis, len(order)))))
