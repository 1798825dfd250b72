"""What a report is made from."""

from dataclasses import dataclass
from pathlib import Path

from gaitlab.model import Patient, Result, Trial, Visit
from gaitlab.reference.model import ReferenceSet
from gaitlab.visit.results import VisitResults

PAPERS = ("A4", "Letter")


@dataclass(frozen=True)
class Assessment:
    """One ``visit`` of a ``patient``, with all that its report is made from.

    ``results`` may hold single and pooled results alike, and the prepared ``trials`` give the strides. ``earlier`` has
    the visits to compare with, in any order.

    ``failures`` are the messages of files and analyses that failed, so that the report says what it lacks.
    ``unused_trials`` and ``deleted_trials`` count those that the user left out. ``revision`` says that a newer analysis
    changed stored numbers. ``warnings`` are on the visit as a whole, such as of two people.
    """

    patient: Patient
    visit: Visit
    results: tuple[Result, ...]
    trials: tuple[Trial, ...] = ()
    earlier: tuple[VisitResults, ...] = ()
    failures: tuple[str, ...] = ()
    unused_trials: int = 0
    deleted_trials: int = 0
    revision: str = ""
    warnings: tuple[str, ...] = ()
    stills: tuple[tuple[str, Path], ...] = ()  # from the videos: each one's caption and picture file


@dataclass(frozen=True)
class ReportOptions:
    """What a report holds, and how it is printed.

    ``clinic`` and the picture file ``logo`` head each page. ``paper`` is one of ``PAPERS``. ``signed_by`` signs it with
    today's date. An ``anonymous`` report has no name, date or typed text. ``analyses`` are the ids to report, and
    ``sets`` the reference sets to use; None means all.

    With ``each_trial``, trials that were analysed together also get a section each. Their numbers are in the
    workbook's long-format sheet either way. ``full`` puts every measure, table and research analysis on paper; if it
    is None, naming ``analyses`` or asking for ``each_trial`` does.
    """

    clinic: str = ""
    logo: Path | None = None
    paper: str = "A4"
    anonymous: bool = False
    signed_by: str = ""
    analyses: tuple[str, ...] | None = None
    each_trial: bool = False
    sets: tuple[ReferenceSet, ...] | None = None
    full: bool | None = None

    @property
    def is_full(self) -> bool:
        if self.full is None:
            return self.analyses is not None or self.each_trial
        return self.full
