"""The import hook that keeps moved names working. It imports nothing until an old name is asked for."""

import importlib
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import TYPE_CHECKING, Any

from gaitlab._compat._moved import MOVED

if TYPE_CHECKING:
    from importlib.abc import Loader, MetaPathFinder
else:  # importing importlib.abc takes a twentieth of a short command, and its methods are all that counts
    Loader = MetaPathFinder = object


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
            return _at(self._names[name])

        vars(module)["__getattr__"] = moved_name
        self._loader.exec_module(module)
        for name, place in self._names.items():
            owner, _, member = name.partition(".")
            if member:
                setattr(getattr(module, owner), member, _Member(place))


class _Member:
    """Stands in a class for a method or a property that left it."""

    def __init__(self, place: str) -> None:
        self._place = place

    def __get__(self, instance: object, owner: type) -> Any:
        return _at(self._place).__get__(instance, owner)


def _at(place: str) -> Any:
    module, _, name = place.partition(":")
    owner, _, member = name.partition(".")
    found = getattr(importlib.import_module(module), owner)
    return vars(found)[member] if member else found
