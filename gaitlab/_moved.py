"""The one table of released import paths that have moved, and the import hook that keeps them working."""

import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from importlib.abc import Loader, MetaPathFinder
else:  # importing importlib.abc takes a twentieth of a short command, and its methods are all that counts
    Loader = MetaPathFinder = object

# A released module and its present home, or "module:name" for a single name that left its module or was renamed.
MOVED = {
    "gaitlab.dsp.bursts": "gaitlab.emg.bursts",
    "gaitlab.dsp.emg_quality": "gaitlab.emg.quality",
    "gaitlab.dsp.first_step": "gaitlab.balance.first_step",
    "gaitlab.dsp.jolts": "gaitlab.balance.jolts",
    "gaitlab.dsp.pressure": "gaitlab.balance.centre_of_pressure",
    "gaitlab.dsp.shifts": "gaitlab.balance.weight_shifts",
    "gaitlab.dsp.sway": "gaitlab.balance.sway",
    "gaitlab.events.belts": "gaitlab.events.treadmill_belts",
    "gaitlab.events.contacts": "gaitlab.events.force_events",
    "gaitlab.events.faults": "gaitlab.events.sensor_faults",
    "gaitlab.events.feet": "gaitlab.events.foot_paths",
    "gaitlab.events.footing": "gaitlab.events.clean_hits",
    "gaitlab.events.hits": "gaitlab.events.plate_hits",
    "gaitlab.events.loads": "gaitlab.events.foot_load",
    "gaitlab.events.markers": "gaitlab.events.marker_events",
    "gaitlab.events.plates": "gaitlab.events.plate_forces",
    "gaitlab.events.polarity": "gaitlab.events.sensor_polarity",
    "gaitlab.events.pushes": "gaitlab.balance.pushes",
    "gaitlab.events.quality": "gaitlab.events.bad_strides",
    "gaitlab.events.sources": "gaitlab.events.event_source",
    "gaitlab.events.stepping": "gaitlab.events.signs_of_walking",
    "gaitlab.events.tables": "gaitlab.events.stride_tables",
    "gaitlab.events.walking": "gaitlab.events.segmentation",
    "gaitlab.reference.rows": "gaitlab.visit.rows",
    "gaitlab.reference.visits": "gaitlab.visit.results",
    "gaitlab.reference.volunteers": "gaitlab.visit.volunteers",
    "gaitlab.report.text": "gaitlab.present.text",
    "gaitlab.toolkit.plotting": "gaitlab.plotting",
    "gaitlab.dsp.bursts:moving_average": "gaitlab.dsp.filters:moving_average",
    "gaitlab.dsp.pressure:moving_mean": "gaitlab.dsp.filters:moving_mean",
    "gaitlab.dsp.pressure:quiet_stands": "gaitlab.balance.standing:quiet_stands",
    "gaitlab.dsp.pressure:settled": "gaitlab.balance.standing:settled",
    "gaitlab.engine.pooling:WHOLE_VISIT": "gaitlab.visit.pooling:WHOLE_VISIT",
    "gaitlab.engine.pooling:pool_keys": "gaitlab.visit.pooling:pool_keys",
    "gaitlab.engine.pooling:pools": "gaitlab.visit.pooling:pools",
    "gaitlab.model.setup:CONDITION_CHOICES": "gaitlab.model.conditions:CONDITION_CHOICES",
    "gaitlab.reference.visits:result_title": "gaitlab.present.titles:result_title",
    "gaitlab.reference.visits:trials_text": "gaitlab.present.titles:trials_text",
    "gaitlab.reference.sets:Volunteer": "gaitlab.visit.volunteers:Volunteer",
    "gaitlab.reference.sets:build_set": "gaitlab.visit.volunteers:build_set",
}


def install() -> None:
    sys.meta_path.insert(0, _Finder())


def _names_that_left(module_path: str) -> dict[str, str]:
    """The new place of each name that was released in this module, under its old path or its present one."""
    names = {}
    for old, new in MOVED.items():
        old_module, _, name = old.partition(":")
        if name and MOVED.get(old_module, old_module) == module_path:
            names[name] = new
    return names


class _Finder(MetaPathFinder):
    def find_spec(self, path: str, search: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if not path.startswith("gaitlab."):
            return None
        if path in MOVED:
            return ModuleSpec(path, _Alias(MOVED[path]))
        names = _names_that_left(path)
        if not names:
            return None
        for finder in sys.meta_path:
            spec = None if isinstance(finder, _Finder) else finder.find_spec(path, search, target)
            if spec is not None and spec.loader is not None:
                spec.loader = _Forwarding(spec.loader, names)
                return spec
        return None


class _Alias(Loader):
    """Gives the module in its new home, so that both paths lead to the same object."""

    def __init__(self, new_path: str) -> None:
        self._new_path = new_path

    def create_module(self, spec: ModuleSpec) -> None:
        """None asks for an ordinary module."""

    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = importlib.import_module(self._new_path)


class _Forwarding(Loader):
    """Loads a module as usual, and has it look up the names that left it when they are asked for."""

    def __init__(self, loader: Loader, names: dict[str, str]) -> None:
        self._loader = loader
        self._names = names

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)  # such as get_source, for tracebacks

    def exec_module(self, module: ModuleType) -> None:
        def moved_name(name: str) -> Any:
            if name not in self._names:
                raise AttributeError(f"module '{module.__name__}' has no attribute '{name}'")
            new_module, _, new_name = self._names[name].partition(":")
            return getattr(importlib.import_module(new_module), new_name)

        vars(module)["__getattr__"] = moved_name
        self._loader.exec_module(module)
