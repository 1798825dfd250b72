"""What a visit says, in a few sentences: what is unusual, what changed, and what limits the reading.

They are made by fixed rules, which docs/methods/findings.md explains. They describe, and never diagnose.
"""

from gaitlab.visit.findings._choosing import visit_findings
from gaitlab.visit.findings.finding import Finding, Kind

__all__ = ["Finding", "Kind", "visit_findings"]
