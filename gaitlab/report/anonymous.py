"""An assessment made anew from what is known to be safe, before any word or picture of the report is made.

Records are built field by field, so a new field stays out until it is listed here. Within a result every text,
whichever plugin wrote it, is rebuilt by ``SafeText``.
"""

from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from datetime import date
from enum import Enum
from typing import Any, TypeVar

from gaitlab.engine.catalog import installed
from gaitlab.model import (
    CLINICAL_TESTS,
    Measure,
    Patient,
    Provenance,
    Result,
    Source,
    Table,
    Trial,
    Visit,
    person_at,
)
from gaitlab.reference.model import Group, ReferenceSet
from gaitlab.report._safe_text import REMOVED
from gaitlab.report._stand_ins import StandIns
from gaitlab.report.inputs import Assessment
from gaitlab.report.measures import is_typed
from gaitlab.toolkit import scores
from gaitlab.visit.clinical_tests import USUAL_TESTS, quantity_of
from gaitlab.visit.results import VisitResults

__all__ = ["REMOVED", "anonymised", "anonymised_sets", "anonymised_with_sets"]

T = TypeVar("T")

_VISIT_DAY = date(2000, 1, 1)  # never printed; earlier visits keep their distance from it, which verdicts need
_SEXES = ("female", "male")
_AFFECTED_SIDES = ("left", "right", "both", "none")


def anonymised(assessment: Assessment) -> Assessment:
    """Trials become "Trial 1", "Trial 2", and all days move together. The age and the patient's group stay."""
    return _Copier(assessment).assessment()


def anonymised_sets(sets: Sequence[ReferenceSet]) -> tuple[ReferenceSet, ...]:
    """What a lab wrote about its own sets may name the clinic or its staff."""
    return _Copier(Assessment(Patient(""), Visit(_VISIT_DAY), ())).sets(sets)


def anonymised_with_sets(
    assessment: Assessment, sets: Sequence[ReferenceSet]
) -> tuple[Assessment, tuple[ReferenceSet, ...]]:
    """Both with the same stand-ins, so that a set for a typed condition or setting still fits."""
    copier = _Copier(assessment)
    return copier.assessment(), copier.sets(sets)


class _Copier:
    def __init__(self, assessment: Assessment) -> None:
        self._original = assessment
        visits = [VisitResults(assessment.visit, assessment.results), *assessment.earlier]
        people = [assessment.patient.name, assessment.patient.record_number]
        sources: list[Source] = []
        for one in visits:
            people += [one.visit.assessor, one.visit.referrer]
            for result in one.results:
                if not is_typed(result):
                    sources += result.provenance.sources
        self._safe = StandIns(people, sources, assessment.trials)

    def assessment(self) -> Assessment:
        original = self._original
        failed = len(original.failures)
        earlier = []
        results = tuple(map(self._result, original.results))
        for past in original.earlier:
            # Only an earlier visit's numbers and curves are printed.
            bare = [replace(result, tables=(), marks=(), warnings=(), remarks=()) for result in past.results]
            earlier.append(VisitResults(self._visit(past.visit), tuple(map(self._result, bare))))
        return Assessment(
            self._patient(),
            self._visit(original.visit),
            results,
            tuple(map(self._trial, original.trials)),
            tuple(earlier),
            (f"{failed} of the visit's files or analyses could not be used.",) if failed else (),
            original.unused_trials,
            original.deleted_trials,
            "A newer analysis has changed numbers that were stored earlier." if original.revision else "",
        )

    def sets(self, sets: Sequence[ReferenceSet]) -> tuple[ReferenceSet, ...]:
        return tuple(one if one.bundled else self._labs_set(one) for one in sets)

    def _labs_set(self, own: ReferenceSet) -> ReferenceSet:
        name = self._safe.numbered("The lab's own set", own.name)
        controls = []
        for one in own.controls:  # the findings look them up by the name in a result's settings
            stand_in = self._safe.setting(scores.ANALYSIS, scores.CONTROLS_SETTING, one.name)
            controls.append(replace(one, name=str(stand_in)))
        groups = tuple(map(self._group, own.groups))
        return ReferenceSet(name, "", "", "", "", own.size, groups, controls=tuple(controls))

    def _patient(self) -> Patient:
        patient = self._original.patient
        age_years = person_at(patient, self._original.visit).age_years
        return Patient(
            "Anonymous",
            born=None if age_years is None else _VISIT_DAY.replace(year=_VISIT_DAY.year - int(age_years)),
            sex=patient.sex if patient.sex in _SEXES else "",
            affected_side=patient.affected_side if patient.affected_side in _AFFECTED_SIDES else "",
            synthetic=patient.synthetic,
            group=patient.group,
        )

    def _visit(self, visit: Visit) -> Visit:
        day = _VISIT_DAY + (visit.day - self._original.visit.day)
        # Which findings were unticked is never printed, and they must stay out.
        return Visit(day, mass_kg=visit.mass_kg, height_m=visit.height_m, unticked_findings=visit.unticked_findings)

    def _trial(self, trial: Trial) -> Trial:
        """The report takes only the strides and the person's size and age from a trial."""
        format_name = self._safe.name("format", trial.format)
        person = self._checked(trial.person)
        return Trial(self._safe.trial(trial), format_name, trial.duration_s, strides=trial.strides, person=person)

    def _result(self, result: Result) -> Result:
        made = result.provenance
        provenance = self._provenance(made)  # first, since warnings may quote its settings
        rest = self._checked(replace(result, measures=(), tables=(), marks=(), provenance=Provenance()))
        return replace(
            rest,
            measures=tuple(self._measure(made.analysis, measure) for measure in result.measures),
            tables=tuple(self._table(table, made.sources) for table in result.tables),
            provenance=provenance,
        )

    def _provenance(self, made: Provenance) -> Provenance:
        plugin = installed().find(made.analysis)
        return Provenance(
            made.analysis,
            plugin.title if plugin else self._safe.text(made.title),
            made.research,
            made.plugin_version,
            made.program_version,
            self._safe.settings(made.analysis, made.parameters),
            tuple(self._source(made.analysis, source) for source in made.sources),
            recording_lost=made.recording_lost,
        )

    def _source(self, analysis: str, source: Source) -> Source:
        return replace(
            self._checked(source),
            name=self._safe.text(source.name) if analysis == CLINICAL_TESTS else self._safe.trial(source),
            checksum="",
            format=self._safe.name("format", source.format),
            conditions=self._safe.conditions(source.conditions),
            settings=self._safe.settings(analysis, source.settings),
        )

    def _measure(self, analysis: str, measure: Measure) -> Measure:
        """What an analysis declares is the same for every patient."""
        plugin = installed().find(analysis)
        quantities = plugin.quantities if plugin else ()
        if analysis == CLINICAL_TESTS:
            quantities = tuple(map(quantity_of, USUAL_TESTS))
        declared = next((one for one in quantities if one.key == measure.key), None)
        checked = self._checked(measure)
        if declared is not None:
            label = measure.label if measure.label == declared.label else checked.label
            return replace(checked, key=declared.key, label=label, meaning=declared.meaning)
        if analysis == CLINICAL_TESTS:
            key = self._safe.numbered("test", measure.key).replace(" ", "_")
            return replace(checked, key=key, label=self._safe.numbered("The lab's own test", measure.key), meaning="")
        return checked

    def _table(self, table: Table, sources: Sequence[Source]) -> Table:
        checked = self._checked(table)
        titles = {source.name: self._safe.trial(source) for source in sources}
        if not all(row and row[0] in titles for row in table.rows):
            return checked
        # A column of the trials' names, which may be as ordinary as "walk".
        rows = [(titles[str(row[0])], *own[1:]) for row, own in zip(table.rows, checked.rows, strict=True)]
        return replace(checked, rows=tuple(rows))

    def _group(self, group: Group) -> Group:
        parameters = {}
        for name, allowed in group.parameters.items():
            parameters[self._safe.key(name)] = tuple(self._safe.setting(group.analysis, name, one) for one in allowed)
        return replace(
            self._checked(group),
            analysis=group.analysis,
            label="",
            plugin_version=group.plugin_version,
            conditions=self._safe.conditions(group.conditions),
            parameters=parameters,
            formats=tuple(self._safe.name("format", name) for name in group.formats),
        )

    def _checked(self, value: T) -> T:
        """A copy in which every text, however deep, is rebuilt. Numbers and fixed choices stay."""
        copy: Any = value
        if isinstance(value, str) and not isinstance(value, Enum):
            copy = self._safe.text(value)
        elif isinstance(value, tuple | list):
            copy = tuple(map(self._checked, value))
        elif isinstance(value, Mapping):
            copy = {self._checked(name): self._checked(item) for name, item in value.items()}
        elif isinstance(value, date):
            copy = REMOVED
        elif is_dataclass(value) and not isinstance(value, type):
            parts = {field.name: self._checked(getattr(value, field.name)) for field in fields(value)}
            if "key" in parts:
                parts["key"] = self._safe.key(vars(value)["key"])
            copy = replace(value, **parts)
        return copy
