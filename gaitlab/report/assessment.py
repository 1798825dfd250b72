"""An assessment and its report. Importing this is cheap: the libraries load when a report is first built."""

from gaitlab.contract import Context
from gaitlab.report.inputs import PAPERS, Assessment, ReportOptions
from gaitlab.report.model import Report

__all__ = ["PAPERS", "Assessment", "ReportOptions", "build_report"]


def build_report(
    assessment: Assessment, options: ReportOptions | None = None, context: Context | None = None
) -> Report:
    """The report of one visit, ready for ``gaitlab.report.writing.save_report``.

    ``assessment`` has the patient, the visit and its results. ``options`` choose what is printed; by default it is the
    short report, named, on A4. ``context`` is told the progress, and can cancel.

    It may take seconds, so call it on a worker thread. Raises GaitLabError if there are no results, or Cancelled.
    """
    from gaitlab.report.build import build

    return build(assessment, options or ReportOptions(), context or Context())
