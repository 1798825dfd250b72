"""Sway of a 60 s stand at 2,000 Hz, beside EntropyHub's approximate entropy alone: python -m benchmarks.sway"""

import sys

from benchmarks.measure import best_seconds, figure_row, peak_megabytes, print_rows, under
from gaitlab.balance.centre_of_pressure import net_support
from gaitlab.engine.catalog import installed
from gaitlab.engine.loading import prepare_trial
from gaitlab.engine.runner import run_analysis
from gaitlab.synthetic.balance import standing


def main() -> int:
    raw = standing(60, rate_hz=2000)

    def analyse() -> None:
        if reason := run_analysis(installed().get("sway"), [prepare_trial(raw)], {}).unavailable:
            raise RuntimeError(reason)

    megabytes = peak_megabytes(analyse)
    own_s = best_seconds(analyse)

    from EntropyHub import ApEn

    at_20_hz = net_support(raw.plates).cop[::100]
    peer_s = best_seconds(lambda: [ApEn(along, m=2) for along in at_20_hz.T])
    return print_rows(
        [
            under("Recognising the task, and all the sway measures (s)", own_s, 2),
            figure_row("Times as long as EntropyHub's approximate entropy alone, at 20 Hz", own_s / peer_s),
            under("Peak memory of the process (MB)", megabytes, 500),
        ]
    )


if __name__ == "__main__":
    sys.exit(main())
