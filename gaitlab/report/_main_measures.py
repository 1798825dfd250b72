"""A visit's main measures and clinical tests as plain values, for the hospital's system and the caseload list."""

from dataclasses import dataclass

from gaitlab.messages import Message
from gaitlab.model import Side
from gaitlab.report._reading_of import reading_of
from gaitlab.report.inputs import Assessment, ReportOptions
from gaitlab.report.measures import sources_of
from gaitlab.visit.findings import Kind
from gaitlab.visit.results import conditions_text


@dataclass(frozen=True)
class MainMeasure:
    """``code`` is the analysis and the measure's key, such as "gait.speed".

    ``value`` is rounded as the report prints it. Where there is none, ``reason`` says why. ``device`` is stated only
    where two kinds of equipment gave the measure under the same ``conditions``.
    """

    code: str
    label: str
    side: Side
    unit: str
    value: float | None
    reason: str = ""
    conditions: str = ""
    device: str = ""

    @property
    def identity(self) -> tuple[str, ...]:
        """What tells it from the visit's other measures, and stays when its value is corrected."""
        return self.code, self.side.value, self.conditions, self.device

    @property
    def name(self) -> str:
        """Such as "Stride length, left, with a stick"."""
        side = "" if self.side is Side.BOTH else self.side.value
        return ", ".join(filter(None, (self.label, side, self.conditions, self.device)))


@dataclass(frozen=True)
class Content:
    """What is kept with a signed report. ``cautions`` are those of page one."""

    title: str = ""
    measures: tuple[MainMeasure, ...] = ()
    cautions: tuple[str, ...] = ()
    synthetic: bool = False
    signer_number: str = ""


def content_of(assessment: Assessment, options: ReportOptions) -> Content:
    """The rows of the reading's main measures under every condition, and of its clinical tests."""
    reading, _ = reading_of(assessment, options)
    page = reading.page_one
    tables = {result: rows for result, rows in (*page.measures, *page.tests) if not result.provenance.research}
    places = [(result.provenance.analysis, conditions_text(result)) for result in tables]
    measures = []
    for (result, rows), (analysis, conditions) in zip(tables.items(), places, strict=True):
        devices = dict.fromkeys(source.device.value for source in result.provenance.sources)
        device = " and ".join(devices) if places.count((analysis, conditions)) > 1 else ""
        for measure in (one for row in rows if row.main for one in row.measures if one.kind.describes_person):
            value = None if measure.value is None else float(measure.text)
            reason = Message.of(measure.reason).without_advice if value is None else ""
            about = f"{analysis}.{measure.key}", str(measure.label), measure.side, measure.unit
            measures.append(MainMeasure(*about, value, reason, conditions, device))
    synthetic = assessment.patient.synthetic or any(source.synthetic for source in sources_of(reading.results))
    cautions = [finding.text for finding in page.ticked if finding.kind is Kind.CAUTION]
    return Content(measures=tuple(measures), cautions=tuple(cautions), synthetic=synthetic)
