"""What the lab has told the body model once: its marker size, its static pose and its marker sets.

They are kept in the user's folder, as profiles are.
"""

import json
from collections.abc import Collection, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from gaitlab import paths
from gaitlab.atomic import replacing
from gaitlab.model import BodySetup
from gaitlab.model._body import MEASUREMENT_RANGES_MM

# Our choice. A walk lacks the markers that come off after the static, and any file may lack a few more.
_LEAST_SHARE_OF_A_SET = 0.6


def lab_body(labels: Collection[str] = ()) -> BodySetup:
    """The lab's settings, with the saved marker set that fits a recording's ``labels`` best. Damage is passed over."""
    stored = _stored()
    diameter_mm, foot_flat = stored.get("marker_diameter_mm"), stored.get("foot_flat")
    least_mm, most_mm = MEASUREMENT_RANGES_MM["marker_diameter"]
    possible = isinstance(diameter_mm, int | float) and least_mm <= diameter_mm <= most_mm
    fitting = [one for one in _marker_sets(stored) if _share_in(one, labels) >= _LEAST_SHARE_OF_A_SET]
    return BodySetup(
        marker_diameter_mm=diameter_mm if possible else None,
        foot_flat=foot_flat if isinstance(foot_flat, bool) else None,
        markers=max(fitting, key=lambda one: _share_in(one, labels), default={}),
    )


def save_lab_settings(marker_diameter_mm: float | None, foot_flat: bool | None) -> None:
    """Raises WriteError."""
    _save(_stored() | {"marker_diameter_mm": marker_diameter_mm, "foot_flat": foot_flat})


def save_marker_set(places: Mapping[str, str]) -> None:
    """Keep the place of each label, instead of any earlier set of much the same labels. Raises WriteError."""
    stored = _stored()
    others = [one for one in _marker_sets(stored) if _share_in(one, places) < _LEAST_SHARE_OF_A_SET]
    _save(stored | {"marker_sets": [dict(places), *others]})


def _share_in(places: Mapping[str, str], labels: Collection[str]) -> float:
    return sum(label in labels for label in places) / len(places)


def _marker_sets(stored: Mapping[str, Any]) -> list[dict[str, str]]:
    listed = stored.get("marker_sets")
    sets = [one for one in listed if one and isinstance(one, dict)] if isinstance(listed, list) else []
    return [one for one in sets if all(isinstance(place, str) for place in one.values())]


def _file() -> Path:
    return paths.user_folder("body-model.json")


def _stored() -> dict[str, Any]:
    try:
        stored = json.loads(_file().read_text(encoding="utf-8-sig"))
    except (OSError, ValueError, RecursionError):
        return {}
    return stored if isinstance(stored, dict) else {}


def _save(stored: Mapping[str, Any]) -> None:
    with suppress(OSError):  # writing the file then says what is wrong
        _file().parent.mkdir(parents=True, exist_ok=True)
    with replacing(_file()) as draft:
        draft.write_text(json.dumps(stored, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
