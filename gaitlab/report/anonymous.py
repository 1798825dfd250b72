"""An assessment with its identifying details taken out, before any word or picture of the report is made."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import fields, is_dataclass, replace
from enum import Enum
from typing import Any, TypeVar

from gaitlab.engine.catalog import installed
from gaitlab.model import CLINICAL_TESTS, Conditions, Measure, Patient, Result, Scalar, Source, Trial, Visit
from gaitlab.reference.model import ReferenceSet
from gaitlab.reference.protocol import declared_settings
from gaitlab.report.inputs import Assessment
from gaitlab.visit.clinical_tests import USUAL_TESTS
from gaitlab.visit.results import VisitResults

T = TypeVar("T")

REMOVED = "[removed]"
_WORD = r"[^\W_]+"
# A C3D file may put the subject's name, in any spelling, before a label: "smithj:LHEE".
_PREFIX = r"(?<![\w:])\w[\w.-]*:(?=[^\W\d])"
_FREE_TEXT = ("footwear", "aid", "dual_task")  # the conditions that could hold a name


def anonymised(assessment: Assessment) -> Assessment:
    """Trials become "Trial 1", "Trial 2"; typed conditions become "type 1"; other typed text goes.

    The days and the date of birth stay, because the age and the order of visits come from them. The report
    prints neither. The patient group stays too, because it decides which error a change is judged by.
    """
    scrubber = _Scrubber(assessment)
    patient, failed = assessment.patient, len(assessment.failures)
    return Assessment(
        Patient(
            "Anonymous", "", patient.born, patient.sex, patient.affected_side, "", patient.synthetic, patient.group
        ),
        _visit(assessment.visit),
        tuple(scrubber.result(result) for result in assessment.results),
        tuple(scrubber.trial(trial) for trial in assessment.trials),
        tuple(
            VisitResults(_visit(past.visit), tuple(scrubber.result(result) for result in past.results))
            for past in assessment.earlier
        ),
        (f"{failed} of the visit's files or analyses could not be used.",) if failed else (),
        assessment.unused_trials,
        assessment.deleted_trials,
        "A newer analysis has changed numbers that were stored earlier." if assessment.revision else "",
    )


def anonymised_sets(sets: Sequence[ReferenceSet]) -> tuple[ReferenceSet, ...]:
    """What a lab wrote about its own sets may name the clinic or its staff."""
    return tuple(
        one if one.bundled else ReferenceSet(f"The lab's own set {number}", "", "", "", "", one.size, one.groups)
        for number, one in enumerate(sets, 1)
    )


def _visit(visit: Visit) -> Visit:
    return Visit(visit.day, mass_kg=visit.mass_kg, height_m=visit.height_m)


def _vocabulary() -> set[str]:
    """The words of the analyses' own texts. A file called "walk" or a Mr Long must not garble a warning."""
    texts = ["left right trial static dynamic"]
    for plugin in installed().plugins:
        texts += [plugin.title, plugin.summary, *(f"{one.key} {one.label} {one.meaning}" for one in plugin.quantities)]
    return set(re.findall(_WORD, " ".join(texts).casefold()))


class _Scrubber:
    def __init__(self, assessment: Assessment) -> None:
        results = [*assessment.results, *(result for past in assessment.earlier for result in past.results)]
        recordings: list[Trial | Source] = [*assessment.trials, *(s for r in results for s in r.provenance.sources)]
        self.titles: dict[tuple[str, str], str] = {}
        self.types: dict[str, str] = {}
        self.phrases: dict[str, str] = {}
        typed_texts: set[str] = set()
        for recording in recordings:
            title = self.titles.setdefault((recording.name, recording.checksum), f"Trial {len(self.titles) + 1}")
            self.phrases.setdefault(recording.name.casefold(), title)
            stated = recording.conditions if isinstance(recording, Source) else recording.setup.conditions
            for name in _FREE_TEXT:
                # As a title or a warning words it, such as "aid: Mr Long's cane".
                typed = Conditions(**{name: getattr(stated, name)})
                if typed.describe():
                    typed_texts.add(typed.describe().casefold())
                    self.phrases[typed.describe().casefold()] = self.conditions(typed).describe()
        visits = (assessment.visit, *(past.visit for past in assessment.earlier))
        people = " ".join((assessment.patient.name, *(visit.assessor for visit in visits)))
        words = {word for word in re.findall(_WORD, people) if len(word) > 2 or not word.isascii()}
        number = assessment.patient.record_number.strip()
        known = _vocabulary()

        def ordinary(text: str) -> bool:
            return text.casefold() in known or bool(re.fullmatch(r"[0-9]{1,4}|[a-zA-Z]", text))

        names = {recording.name for recording in recordings}
        distinct = {text for text in (*names, *words, number) if not ordinary(text)} | typed_texts
        capitals = {form for word in words if ordinary(word) and not word.isdigit() for form in (word, word.upper())}
        # A trial with an ordinary name is replaced only where the analyses name trials: at the start of a warning.
        leading = _any_of(filter(ordinary, names))
        self.pattern = re.compile(
            f"(?i:{_any_of(distinct)})|(?:^|(?<=, )){leading}(?=[:,] | is left out)|(?P<prefix>{_PREFIX})"
            f"|(?<=.){_any_of(word for word in capitals if not word.islower())}"
        )

    def conditions(self, stated: Conditions) -> Conditions:
        def kind(text: str) -> str:
            return text and self.types.setdefault(text, f"type {len(self.types) + 1}")

        normal = stated.normal()
        return replace(stated, footwear=kind(normal.footwear), aid=kind(normal.aid), dual_task=kind(normal.dual_task))

    def text(self, text: str) -> str:
        return self.pattern.sub(lambda hit: "" if hit["prefix"] else self.phrases.get(hit[0].casefold(), REMOVED), text)

    def deep(self, value: T) -> T:
        """Every text within a result's parts, whichever plugin wrote it."""
        changed: Any = value
        if isinstance(value, str) and not isinstance(value, Enum):
            changed = self.text(value)
        elif isinstance(value, tuple | list):
            changed = tuple(self.deep(item) for item in value)
        elif is_dataclass(value) and not isinstance(value, type):
            changed = replace(value, **{field.name: self.deep(getattr(value, field.name)) for field in fields(value)})
        return changed

    def result(self, result: Result) -> Result:
        made = result.provenance
        plugin = installed().find(made.analysis)
        declared = {(one.key, one.label) for one in plugin.quantities} if plugin else set()
        if made.analysis == CLINICAL_TESTS:  # or a hidden "Berg" would give a patient of that name away
            declared = {(test.key, test.name) for test in USUAL_TESTS}
        titles = {source.name: self.titles[source.name, source.checksum] for source in made.sources}

        def measure(one: Measure) -> Measure:
            """What a plugin declares is the same for every patient."""
            return replace(one, reason=self.text(one.reason)) if (one.key, one.label) in declared else self.deep(one)

        provenance = replace(
            made,
            parameters=_settings(made.analysis, made.parameters),
            sources=tuple(self.source(made.analysis, source) for source in made.sources),
            fingerprint="",
        )
        tables = tuple(
            replace(table, rows=tuple((titles.get(str(row[0]), row[0]), *row[1:]) for row in table.rows))
            if table.columns[:1] == ("Trial",)
            else table
            for table in result.tables
        )
        rest = self.deep(Result((), result.series, tables, result.marks, result.warnings, result.unavailable))
        return replace(rest, measures=tuple(measure(one) for one in result.measures), provenance=provenance)

    def source(self, analysis: str, source: Source) -> Source:
        return replace(
            source,
            name=source.name if analysis == CLINICAL_TESTS else self.titles[source.name, source.checksum],
            checksum="",
            conditions=self.conditions(source.conditions),
            edits=self.deep(source.edits),
            settings=_settings(analysis, source.settings),
        )

    def trial(self, trial: Trial) -> Trial:
        """The report takes only the strides and the person's size and age from a trial."""
        name = self.titles[trial.name, trial.checksum]
        return Trial(name, trial.format, trial.duration_s, strides=trial.strides, person=trial.person)


def _any_of(texts: Iterable[str]) -> str:
    """A pattern for any of the texts, the longest first, where it is not part of a longer word."""
    choices = "|".join(re.escape(text) for text in sorted(filter(None, texts), key=len, reverse=True))
    return f"(?<![A-Za-z0-9])(?:{choices})(?![A-Za-z0-9])" if choices else "(?!)"


def _settings(analysis: str, settings: Mapping[str, Scalar]) -> dict[str, Scalar]:
    """Without the text settings that the user typed freely."""
    infos = declared_settings(analysis).values()
    safe = {info.name for info in infos if info.choices or settings.get(info.name) == info.default}
    return {name: REMOVED if isinstance(value, str) and name not in safe else value for name, value in settings.items()}
