"""An assessment made anew from what is known to be safe, before any word or picture of the report is made.

Records are built field by field, so a new field stays out until it is listed here. Within a result every text,
whichever plugin wrote it, goes through ``StandIns``.
"""

from collections.abc import Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from datetime import date
from enum import Enum
from functools import partial
from typing import Any, TypeVar

from gaitlab._examination import anonymous_values
from gaitlab.messages import Message, Term
from gaitlab.model import (
    CLINICAL_TESTS,
    Measure,
    Modelling,
    Patient,
    Person,
    Provenance,
    Result,
    Series,
    Source,
    Table,
    Trial,
    Visit,
    person_at,
)
from gaitlab.reference.model import Group, ReferenceSet
from gaitlab.reference.sets import available_sets
from gaitlab.report._stand_ins import REMOVED, StandIns
from gaitlab.report.inputs import Assessment
from gaitlab.report.measures import is_typed
from gaitlab.report.reading import Reading
from gaitlab.report.subject import Subject
from gaitlab.toolkit import scores
from gaitlab.visit.clinical_tests import TITLE, UNABLE, USUAL_TESTS, quantity_of
from gaitlab.visit.findings import Finding, Kind
from gaitlab.visit.results import VisitResults

__all__ = ["REMOVED", "anonymised", "anonymised_sets", "anonymised_with_sets"]

T = TypeVar("T")

_VISIT_DAY = date(2000, 1, 1)  # never printed; earlier visits keep their distance from it, which verdicts need
_SEXES = ("female", "male")
_AFFECTED_SIDES = ("left", "right", "both", "none")
_STANDARD_FORMATS = ("C3D", "WFDB", "typed")


def anonymised(assessment: Assessment) -> Assessment:
    """Trials become "Trial 1", "Trial 2", and all days move together. The age and the patient's group stay."""
    return anonymised_with_sets(assessment, ())[0]


def anonymised_sets(sets: Sequence[ReferenceSet]) -> tuple[ReferenceSet, ...]:
    """What a lab wrote about its own sets may name the clinic or its staff."""
    return _Copier(Assessment(Patient(""), Visit(_VISIT_DAY), ())).sets(sets)


def anonymised_with_sets(
    assessment: Assessment, sets: Sequence[ReferenceSet]
) -> tuple[Assessment, tuple[ReferenceSet, ...]]:
    """Both with the same stand-ins, so that a set for a typed condition or setting still fits."""
    copier = _Copier(assessment)
    hidden, hidden_sets = copier.assessment(), copier.sets(sets)
    if not assessment.visit.unticked_findings:
        return hidden, hidden_sets
    # A caution that held a name has another id now. The findings come in the same order, which pairs them.
    pairs = zip(_findings(assessment, sets), _findings(hidden, hidden_sets), strict=False)
    unticked = [other.id for named, other in pairs if not named.ticked and named.kind is other.kind]
    visit = replace(hidden.visit, unticked_findings=(*hidden.visit.unticked_findings, *unticked))
    return replace(hidden, visit=visit), hidden_sets


def _findings(assessment: Assessment, sets: Sequence[ReferenceSet]) -> Sequence[Finding]:
    """All that the program found, ticked or not. The clinician's own are not in an anonymous report."""
    findings = Reading(Subject(assessment, anonymous=False), sets).page_one.findings
    return [finding for finding in findings if finding.kind is not Kind.OWN]


def _person(person: Person) -> Person:
    return replace(person, sex=person.sex if person.sex in _SEXES else "")


class _Copier:
    def __init__(self, assessment: Assessment) -> None:
        self._original = assessment
        visits = [VisitResults(assessment.visit, assessment.results), *assessment.earlier]
        recorded = [result for one in visits for result in one.results if not is_typed(result)]
        self._safe = StandIns(
            [source for result in recorded for source in result.provenance.sources], assessment.trials
        )
        bundled = [group for one in available_sets() if one.bundled for group in one.groups]
        self._formats = {*_STANDARD_FORMATS, *(name for group in bundled for name in group.formats)}
        # An older result or a lab's set may have the same format as a plain string, and they must still match.
        formats = [source.format for result in recorded for source in result.provenance.sources]
        self._formats |= {name for name in formats if isinstance(name, Term)}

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
            tuple(Message("anonymous.failure", number=number, count=failed) for number in range(1, failed + 1)),
            original.unused_trials,
            original.deleted_trials,
            Message("anonymous.revised") if original.revision else "",
            tuple(map(self._safe.said, original.warnings)),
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
        bare = Visit(day, mass_kg=visit.mass_kg, height_m=visit.height_m, unticked_findings=visit.unticked_findings)
        return replace(bare, examination=anonymous_values(visit.examination, partial(self._safe.numbered, "item")))

    def _trial(self, trial: Trial) -> Trial:
        """The report takes only the strides and the person's size and age from a trial."""
        format_name = self._format(trial.format)
        person = _person(trial.person)
        return Trial(self._safe.trial(trial), format_name, trial.duration_s, strides=trial.strides, person=person)

    def _result(self, result: Result) -> Result:
        made = result.provenance
        provenance = self._provenance(made)  # first, since warnings may quote its settings
        said = self._safe.said
        return Result(
            tuple(self._measure(made.analysis, measure) for measure in result.measures),
            tuple(map(self._series, result.series)),
            tuple(map(self._table, result.tables)),
            warnings=tuple(map(said, result.warnings)),
            unavailable=said(result.unavailable),
            provenance=provenance,
            remarks=tuple(map(said, result.remarks)),
            unjudged={self._safe.key(key): said(reason) for key, reason in result.unjudged.items()},
        )

    def _provenance(self, made: Provenance) -> Provenance:
        return Provenance(
            made.analysis,
            TITLE if made.analysis == CLINICAL_TESTS else self._safe.label(made.title),
            made.research,
            made.plugin_version,
            made.program_version,
            self._safe.settings(made.analysis, made.parameters),
            tuple(self._source(made.analysis, source) for source in made.sources),
            recording_lost=made.recording_lost,
        )

    def _source(self, analysis: str, source: Source) -> Source:
        return replace(
            self._checked(replace(source, modelling=None)),
            name=Message("anonymous.typed") if analysis == CLINICAL_TESTS else self._safe.trial(source),
            checksum="",
            edits=tuple(map(self._safe.said, source.edits)),
            person=source.person and _person(source.person),
            format=self._format(source.format),
            conditions=self._safe.conditions(source.conditions),
            settings=self._safe.settings(analysis, source.settings),
            modelling=source.modelling and Modelling(tuple(map(self._safe.said, source.modelling.given))),
        )

    def _format(self, name: str) -> str:
        """Our readers give a term. A script may have given its trial any text as a format."""
        return name if isinstance(name, Term) or name in self._formats else self._safe.numbered("format", name)

    def _measure(self, analysis: str, measure: Measure) -> Measure:
        checked = replace(
            self._checked(replace(measure, key="", reason="", value=0.0)),
            key=self._safe.key(measure.key, measure.label),
            value=measure.value,
            reason=measure.reason if measure.reason == UNABLE else self._safe.said(measure.reason),
        )
        if analysis != CLINICAL_TESTS:
            return checked
        for usual in map(quantity_of, USUAL_TESTS):
            if usual.key == measure.key:
                return replace(checked, key=usual.key, label=usual.label, unit=usual.unit, meaning=usual.meaning)
        key = self._safe.numbered("test", measure.key).replace(" ", "_")
        return replace(checked, key=key, label=self._safe.numbered("The lab's own test", measure.key), meaning="")

    def _series(self, series: Series) -> Series:
        return replace(self._checked(replace(series, key="")), key=self._safe.key(series.key, series.label))

    def _table(self, table: Table) -> Table:
        rows = [tuple(self._safe.said(cell) if isinstance(cell, str) else cell for cell in row) for row in table.rows]
        return replace(self._checked(replace(table, rows=())), rows=tuple(rows))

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
            formats=tuple(map(self._format, group.formats)),
        )

    def _checked(self, value: T) -> T:
        """A copy in which every text, however deep, is checked as a label. Numbers and fixed choices stay."""
        copy: Any = value
        if isinstance(value, str) and not isinstance(value, Enum):
            copy = self._safe.label(value)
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
