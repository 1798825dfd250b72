"""Patients, visits, trials, edits and results on disk."""

from gaitlab.project._cloud import cloud_drive
from gaitlab.project._database_file import earlier_copies, needs_upgrade
from gaitlab.project._errors import NotNow
from gaitlab.project._merging import ChangedMeanwhile
from gaitlab.project._news import News

__all__ = ["ChangedMeanwhile", "News", "NotNow", "cloud_drive", "earlier_copies", "needs_upgrade"]
