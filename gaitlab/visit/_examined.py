"""The examination's values that stand beside a finding about a joint. No conclusion is drawn from them."""

from collections.abc import Sequence

from gaitlab._examination import at_joint
from gaitlab.messages import Message
from gaitlab.model import FEET, Side, Visit
from gaitlab.toolkit import joints
from gaitlab.visit.findings import Finding, Kind


def examined_beside(findings: Sequence[Finding], visit: Visit) -> dict[str, tuple[Message, ...]]:
    """By the finding's id, a message for each side. A joint's values stand once: by its pattern, if it has one."""
    beside = {}
    given: set[tuple[str, Side]] = set()
    for finding in sorted(findings, key=lambda finding: finding.kind is not Kind.OUTSIDE):
        variable = joints.BY_KEY.get(finding.curve)
        if variable is None or not finding.ticked:
            continue
        sides = FEET if finding.side is Side.BOTH else (finding.side,)
        places = [(variable.joint, side) for side in sides if (variable.joint, side) not in given]
        given.update(places)
        if said := tuple(filter(None, (at_joint(visit.examination, joint, side) for joint, side in places))):
            beside[finding.id] = said
    return beside
