"""The lengths and widths that the conventional model needs: as typed, from the files, or estimated from markers."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np

from gaitlab.body._geometry import length, median_of_seen
from gaitlab.body._markers import Markers, key_of
from gaitlab.messages import Gravity, Message, Term
from gaitlab.model import FEET, Side, Trial
from gaitlab.model._body import USUAL_MARKER_DIAMETER_MM

# Shares of the distance from the ASIS over the knee to the ankle marker, fitted on public Plug-in Gait recordings.
SHARES_OF_THE_LEG = {"leg_length": 1.01, "knee_width": 0.120, "ankle_width": 0.078}
_DOUBTFUL_SHARE = {"leg_length": 0.15, "knee_width": 0.5, "ankle_width": 0.5}  # our choice: a slip of the keys


@dataclass(frozen=True)
class Measurements:
    """``values_mm`` has the keys of ``BodySetup``. ``origins`` says of each: typed, file, subject_file or estimated."""

    values_mm: Mapping[str, float]
    origins: Mapping[str, str]
    estimates_mm: Mapping[str, float]

    def metres(self, kind: str, side: Side | None = None) -> float:
        """NaN if it is not known."""
        return self.values_mm.get(key_of(kind, side), np.nan) / 1000

    @property
    def marker_radius_m(self) -> float:
        return self.metres("marker_diameter") / 2

    def to_centre_m(self, joint: str, side: Side) -> float:
        """From the middle of the lateral marker to the centre of the knee or ankle."""
        return self.metres(f"{joint}_width", side) / 2 + self.marker_radius_m

    def asis_trochanter_m(self, side: Side) -> float:
        measured_m = self.metres("asis_trochanter", side)
        return _usual_asis_trochanter_m(self.metres("leg_length", side)) if np.isnan(measured_m) else measured_m

    def leg_origins(self) -> list[Term]:
        keys = [key_of(kind, side) for kind in SHARES_OF_THE_LEG for side in FEET]
        return [Term(origin, "Body") for origin in dict.fromkeys(filter(None, map(self.origins.get, keys)))]

    def given(self) -> Iterator[Message]:
        """What the model was given, for the report."""
        for kind in SHARES_OF_THE_LEG:
            left, right = (self._value(key_of(kind, side)) for side in FEET)
            yield Message("body.measurement", gravity=Gravity.REMARK, kind=Term(kind, "Body"), left=left, right=right)
        yield Message("body.marker_diameter", gravity=Gravity.REMARK, value=self._value("marker_diameter"))

    def warnings(self) -> Iterator[Message]:
        estimated = []
        for kind, doubtful_share in _DOUBTFUL_SHARE.items():
            for side in FEET:
                key = key_of(kind, side)
                if key not in self.estimates_mm:
                    continue
                value_mm, estimate_mm = self.values_mm[key], self.estimates_mm[key]
                name = Term(kind, "Body")
                if self.origins[key] == "estimated":
                    estimated.append(name)
                elif abs(value_mm - estimate_mm) > doubtful_share * estimate_mm:
                    yield Message("body.unlikely", side=side, kind=name, value=value_mm, estimate=estimate_mm)
        if estimated:
            kinds = list(dict.fromkeys(estimated))
            yield Message("body.estimated", gravity=Gravity.REMARK, kinds=kinds, count=len(kinds))

    def _value(self, key: str) -> Message:
        if key not in self.values_mm:
            return Message("body.not_known")
        return Message("body.value", value=self.values_mm[key], origin=Term(self.origins[key], "Body"))


def measurements_for(walk: Trial, static: Trial | None, markers: Markers) -> Measurements:
    """What was typed goes before the files' own values, and those before a subject file beside them."""
    body = walk.setup.body
    typed_mm = dict(body.measurements_mm)
    if body.marker_diameter_mm is not None:
        typed_mm["marker_diameter"] = body.marker_diameter_mm
    trials = [walk] if static is None else [walk, static]
    estimates_mm = _estimates_mm(markers)
    offers = [
        ("typed", typed_mm),
        *(("file", _as_measured(trial.measurements_mm)) for trial in trials),
        *(("subject_file", _as_measured(trial.setup.subject_file_mm)) for trial in trials),
        ("estimated", estimates_mm),
        ("assumed", {"marker_diameter": USUAL_MARKER_DIAMETER_MM}),
    ]
    values_mm: dict[str, float] = {}
    origins = {}
    for origin, offered in offers:
        for key in offered.keys() - values_mm.keys():
            values_mm[key] = offered[key]
            origins[key] = origin
    return Measurements(values_mm, origins, estimates_mm)


def _usual_asis_trochanter_m(leg_length_m: float) -> float:
    """Plug-in Gait's regression, as its subject files state it."""
    return 0.1288 * leg_length_m - 0.04856


def _as_measured(stored_mm: Mapping[str, float]) -> dict[str, float]:
    """A file's values, without those that only follow from the leg length."""
    measured_mm = dict(stored_mm)
    for side in FEET:
        key = key_of("asis_trochanter", side)
        usual_mm = 1000 * _usual_asis_trochanter_m(stored_mm.get(key_of("leg_length", side), np.nan) / 1000)
        if abs(stored_mm.get(key, np.nan) - usual_mm) < 0.01:
            del measured_mm[key]
    return measured_mm


def _estimates_mm(markers: Markers) -> dict[str, float]:
    estimates_mm: dict[str, float] = {}
    for side in FEET:
        asis, knee, ankle = (markers.at(place, side) for place in ("asis", "knee", "ankle"))
        leg_mm = 1000 * (median_of_seen(length(asis - knee)) + median_of_seen(length(knee - ankle)))
        if np.isfinite(leg_mm):
            estimates_mm |= {key_of(kind, side): share * leg_mm for kind, share in SHARES_OF_THE_LEG.items()}
    return estimates_mm
