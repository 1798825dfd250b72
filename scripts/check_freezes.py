"""How often a freeze is proposed in the PhysioNet walks, for docs/methods/checking.md. None has labelled freezes.

python -m scripts.check_freezes GAITPDB_FOLDER GAITNDD_FOLDER
"""

import re
import sys
from collections import defaultdict
from pathlib import Path

from gaitlab.engine.loading import load_trial
from gaitlab.toolkit import freezes

_WALK = re.compile(r"..(Co|Pt)\d+_0[12]\.txt|(control|park|hunt|als)\d+\.hea")  # without the walks with a second task


def main(folders: list[str]) -> None:
    groups: dict[str, list[list[float]]] = defaultdict(list)
    for folder in folders:
        for path in sorted(Path(folder).rglob("*")):
            if match := _WALK.fullmatch(path.name):
                episodes = freezes.proposed(load_trial(path))
                groups[match[1] or match[2]].append([span.end_s - span.start_s for span in episodes])
    for group, walks in groups.items():
        longest_s = [max(durations_s) for durations_s in walks if durations_s]
        print(
            f"{group}: {len(walks)} walks, {len(longest_s)} with a proposal, {sum(map(len, walks))} proposals, "
            f"the longest {max(longest_s, default=0):.1f} s"
        )


if __name__ == "__main__":
    main(sys.argv[1:])
