"""Finding plugins: in the bundled folder, in the user's plugin folder, and by entry point."""

import importlib.metadata
import importlib.util
import sys
import threading
import types
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from gaitlab import paths
from gaitlab.contract import API_VERSION, Plugin
from gaitlab.model import GaitLabError, Trial

ENTRY_POINT_GROUP = "gaitlab.plugins"
_loading = threading.RLock()
_installed: "Catalog | None" = None


@dataclass(frozen=True)
class Entry:
    """One plugin that was found: loaded, or broken with its error. ``origin`` is built-in, user or package."""

    name: str
    origin: str
    location: str
    plugin: Plugin | None = None
    error: str = ""

    def columns(self) -> tuple[str, str, str, str, str]:
        """Id, version, origin, title and status, for a list of plugins."""
        if self.plugin is None:
            return self.name, "", self.origin, "", f"broken: {self.error}"
        status = "ready, research" if self.plugin.research else "ready"
        return self.name, self.plugin.version, self.origin, self.plugin.title, status


@dataclass(frozen=True)
class Catalog:
    """The plugins that were found. ``entries`` also has those that could not be loaded."""

    entries: tuple[Entry, ...]

    @property
    def plugins(self) -> tuple[Plugin, ...]:
        """The working plugins, clinical ones first."""
        found = (entry.plugin for entry in self.entries if entry.plugin is not None)
        return tuple(sorted(found, key=lambda plugin: (plugin.research, plugin.order, plugin.id)))

    def find(self, analysis: str) -> Plugin | None:
        """The plugin whose id is ``analysis``, such as "gait"; None if there is none."""
        return next((plugin for plugin in self.plugins if plugin.id == analysis), None)

    def get(self, analysis: str) -> Plugin:
        """The plugin whose id is ``analysis``. Raises GaitLabError, which lists the ids, if there is none."""
        if (plugin := self.find(analysis)) is None:
            known = ", ".join(plugin.id for plugin in self.plugins)
            raise GaitLabError(f"There is no analysis '{analysis}'. The analyses are: {known}.")
        return plugin

    def automatic(self, trial: Trial) -> tuple[Plugin, ...]:
        """The analyses that run without being asked for: the quick ones that fit the trial.

        The first analysis for the trial's task is always among them, so that the user reads why it has no answer.
        """
        quick = [plugin for plugin in self.plugins if plugin.quick and not plugin.on_request]
        first = next((plugin for plugin in quick if plugin.tasks == (trial.task,)), None)
        return tuple(plugin for plugin in quick if plugin is first or not plugin.unmet(trial))


def installed(reload: bool = False) -> Catalog:
    """The analyses on this computer: the bundled ones, those in the user's plugin folder, and installed packages'.

    They are found on first use, and again with ``reload``. ``installed().get("gait")`` gives one for ``run_analysis``.
    """
    global _installed
    with _loading:
        if _installed is None or reload:
            _installed = discover()
        return _installed


def discover() -> Catalog:
    """Load every plugin. A broken one is listed with its error, and none can replace one found before it."""
    entries: list[Entry] = []
    with _loading:
        for name, origin, location, load in _candidates():
            try:
                plugin = _checked(load(), entries)
                entries.append(Entry(plugin.id, origin, location, plugin))
            except (Exception, SystemExit) as error:
                entries.append(Entry(name, origin, location, error=f"{type(error).__name__}: {error}"))
    return Catalog(tuple(entries))


def _candidates() -> Iterator[tuple[str, str, str, Callable[[], object]]]:
    for origin, folder in (("built-in", paths.bundled("plugins")), ("user", paths.user_folder("plugins"))):
        for path in sorted(folder.glob("[!_.]*")):
            source = path / "__init__.py" if path.is_dir() else path
            if source.suffix == ".py" and source.is_file():
                package = f"gaitlab_{origin.replace('-', '')}_plugins"
                yield path.stem, origin, str(path), partial(_import, package, path.stem, source)
    for point in importlib.metadata.entry_points(group=ENTRY_POINT_GROUP):
        yield point.name, "package", point.value, point.load


def _import(package: str, stem: str, source: Path) -> object:
    """Import a file or folder under a private package, so that its name cannot shadow a library's."""
    if package not in sys.modules:
        sys.modules[package] = types.ModuleType(package)
        sys.modules[package].__path__ = []
    name = f"{package}.{stem.replace('.', '_')}"
    for stale in [loaded for loaded in list(sys.modules) if f"{loaded}.".startswith(f"{name}.")]:
        del sys.modules[stale]
    spec = importlib.util.spec_from_file_location(name, source)
    if spec is None or spec.loader is None:
        raise ImportError(f"{source.name} cannot be imported")
    sys.modules[name] = module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _checked(loaded: object, earlier: Sequence[Entry]) -> Plugin:
    plugin = getattr(loaded, "PLUGIN", loaded)
    if not isinstance(plugin, Plugin):
        raise TypeError("it does not define PLUGIN = Plugin(...)")
    if not 1 <= plugin.api_version <= API_VERSION:
        raise ValueError(f"it is written for plugin API {plugin.api_version}, and this GaitLab has {API_VERSION}")
    for entry in earlier:
        if entry.plugin is not None and entry.plugin.id == plugin.id:
            raise ValueError(f"the id '{plugin.id}' is taken by a {entry.origin} plugin")
    return plugin
