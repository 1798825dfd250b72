"""This walk among the people that each model was trained on."""

from typing import TYPE_CHECKING, Any

import numpy as np

from gaitlab.api import Result, plotting

from .models import DESIGNS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_GROUPS = (("controls", "Controls", "o", -0.2), ("patients", "Patient group", "^", 0.2))


def draw(result: Result, figure: "Figure") -> None:
    designs = [design for design in DESIGNS if result.measure(design.key) is not None]
    axes = figure.add_subplot()
    handles: dict[str, Any] = {}
    for place, design in enumerate(designs):
        score = result.value(design.key)
        if score is None:
            declined = "Declined for this walk: the list of measures says why"
            axes.text(0.02, place, declined, va="center", color="#555555")
            continue
        for (who, name, marker, offset), colour in zip(_GROUPS, plotting.ACCENTS, strict=False):
            if series := result.curve(f"{design.key}_{who}"):
                jitter = np.random.default_rng(0).uniform(-0.12, 0.12, series.x.size)
                heights = place + offset + jitter
                handles[name] = axes.scatter(
                    series.x, heights, s=16, marker=marker, color=colour, alpha=0.75, linewidths=0
                )
        (handles["This walk"],) = axes.plot([score, score], [place - 0.42, place + 0.42], color="black", linewidth=3)
        axes.text(1.03, place, f"{score:.2f}", va="center", fontweight="bold")
    for place in range(1, len(designs)):
        axes.axhline(place - 0.5, color="#DDDDDD", linewidth=0.8)
    axes.axvline(0.5, color="#999999", linewidth=0.8, linestyle=":")
    axes.set_yticks(range(len(designs)), [design.title.replace(", ", ",\n") for design in designs])
    axes.set_xticks(
        [0, 0.25, 0.5, 0.75, 1], ["0\nlike the controls", "0.25", "0.5", "0.75", "1\nlike the patient group"]
    )
    axes.set(xlim=(-0.02, 1.1), ylim=(len(designs) - 0.5, -0.5))
    axes.set_title("This walk among the people of the public database. For research; not a diagnosis")
    figure.legend(handles.values(), handles.keys(), loc="outside lower center", ncols=3)
