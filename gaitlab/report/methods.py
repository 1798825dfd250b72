"""Methods and provenance: all that is needed to get the report's numbers again."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from gaitlab import __version__
from gaitlab.contract import ParameterInfo
from gaitlab.engine.catalog import installed
from gaitlab.model import Result, Scalar, Source
from gaitlab.present.text import sentence
from gaitlab.reference._angle_models import model_lines
from gaitlab.reference.model import ReferenceSet
from gaitlab.reference.protocol import declared_settings, device_label, setting_text
from gaitlab.report.measures import edit_lines, is_typed, sources_of, strides_text
from gaitlab.report.model import Block, Fields, Heading, Paragraph, Section
from gaitlab.visit._sources import MOST_EDITS
from gaitlab.visit.rows import MeasureRow

INTENDED_USE = (
    "GaitLab describes how a person walks and stands, to support a clinician's own judgement. It is not a certified "
    "medical device, and it does not make a diagnosis."
)
_BANDS = (
    "A band runs from the 5th to the 95th percentile of the reference people. It is shown only where the device, the "
    "length of the recording, the conditions, the age, the body model and the settings fit. A measure with a left and "
    "a right value is compared side by side with the reference people's single sides."
)
_WHERE_MORE_IS = "The full report and the workbook have every measure, stride, method, setting and checksum."
_ORIGINS = {
    "file": "the file",
    "force": "the foot's load",
    "inertial": "the inertial sensors",
    "edited": "the assessor's edits",
}


def methods_section(
    results: Sequence[Result],
    rows: Iterable[MeasureRow],
    lacking: Sequence[str],
    behind_curves: Sequence[ReferenceSet] = (),
) -> Section:
    blocks: list[Block] = [
        _fields(
            ("Intended use", INTENDED_USE), ("Program", f"GaitLab {__version__}"), ("Not included", "\n".join(lacking))
        )
    ]
    for source in sources_of(results):
        blocks += [Heading(f"Recording: {source.name}"), _recording(source)]
    alike: dict[object, list[Result]] = {}
    for result in results:
        made = result.provenance
        if not is_typed(result):
            alike.setdefault((made.analysis, made.plugin_version, made.program_version), []).append(result)
    for same in alike.values():
        made = same[0].provenance
        blocks += [Heading(f"Analysis: {made.title}", "Research" if made.research else ""), _analysis(same)]
    rows = list(rows)
    used = [row.reference.set for row in rows if row.reference] + [c.set for row in rows for c in row.changes if c.set]
    used += behind_curves
    for reference in {reference.name: reference for reference in used}.values():
        blocks += [Heading(f"Reference set: {reference.name}"), Fields(reference.describe())]
    if used:
        blocks.append(Paragraph(_BANDS, "note"))
    return Section("Methods and provenance", "Methods", tuple(blocks))


def short_methods(
    results: Sequence[Result], printed: Sequence[Result], sets: Sequence[ReferenceSet], lacking: Sequence[str]
) -> Section:
    """In half a page: the recordings behind ``results``, and the versions and sources of what is ``printed``."""
    sources = sources_of(results)
    alike: dict[str, list[str]] = {}
    for source in sources:
        alike.setdefault(_kind_of(source), []).append(f"{source.name} ({source.duration_s:.1f} s)")
    recordings = [f"{kind} {', '.join(names)}." for kind, names in alike.items()]
    edits = edit_lines(sources)
    analyses = dict.fromkeys(_credit(result) for result in printed)
    references = dict.fromkeys(f"{one.name}: {one.source}" if one.source else one.name for one in sets)
    fields = _fields(
        ("Recordings", "\n".join(recordings)),
        ("Edits", "\n".join(edits) if len(edits) > MOST_EDITS else ""),
        ("Not included", "\n".join(dict.fromkeys(lacking))),
        ("Body model", " ".join(model_lines(printed, in_full=True))),
        ("Analyses", "\n".join(analyses)),
        ("References", "\n".join(references)),
    )
    return Section("Methods", "Methods", (replace(fields, small=True), Paragraph(_WHERE_MORE_IS, "note")))


def _kind_of(source: Source) -> str:
    facts = [source.task.label, source.conditions.describe(), f"{device_label(source.device)} ({source.format})"]
    if source.event_origins:
        facts.append(f"events from {_origins(source)}")
    return sentence("; ".join(filter(None, facts)))


def _credit(result: Result) -> str:
    """The analysis, its version and its source, with the settings that are not the defaults."""
    made = result.provenance
    plugin, infos = installed().find(made.analysis), declared_settings(made.analysis)
    parts = [f"{made.title or made.analysis}, version {made.plugin_version}.", plugin.citation if plugin else ""]
    changed = []
    for values in (made.parameters, *(source.settings for source in made.sources)):
        for name, value in values.items():
            if name in infos and value != infos[name].default:
                changed.append(f"{infos[name].label}: {setting_text(value)} {infos[name].unit}".rstrip())
    if changed:
        parts.append(sentence("; ".join(dict.fromkeys(changed))))
    return " ".join(filter(None, parts))


def _origins(source: Source) -> str:
    return ", ".join(_ORIGINS.get(origin, origin) for origin in source.event_origins)


def _fields(*items: tuple[str, str]) -> Fields:
    return Fields(tuple(item for item in items if item[1]))


def _recording(source: Source) -> Fields:
    what = f"{source.task.label.capitalize()}, {source.duration_s:.1f} s, recorded with {device_label(source.device)}"
    return _fields(
        ("Trial", f"{what} (format: {source.format})" + (". Synthetic data" if source.synthetic else "")),
        ("Conditions", source.conditions.describe()),
        ("Events from", _origins(source)),
        ("Strides", strides_text([source])),
        ("Edits", "\n".join(source.edits)),
        ("Checksum", source.checksum),
    )


def _analysis(results: Sequence[Result]) -> Fields:
    made = results[0].provenance
    plugin = installed().find(made.analysis)
    infos = declared_settings(made.analysis)
    own = {name for name, info in infos.items() if info.per_trial}
    runs: dict[str, dict[str, None]] = {}
    trials: dict[str, None] = {}
    for result in results:
        values = result.provenance.parameters
        common = _settings({name: value for name, value in values.items() if name not in own}, infos)
        for source in result.provenance.sources:
            runs.setdefault(common, {})[source.name] = None
            given = {name: value for name, value in {**values, **source.settings}.items() if name in own}
            if text := _settings({name: value for name, value in given.items() if value != infos[name].default}, infos):
                trials[f"{source.name}: {text}"] = None
    settings = [text if len(runs) == 1 else f"{', '.join(names)}: {text}" for text, names in runs.items() if text]
    method = plugin.method if plugin else "This analysis is no longer installed. Its numbers are shown as stored."
    if plugin and plugin.version != made.plugin_version:
        method += f" (This describes the installed version, {plugin.version}.)"
    return _fields(
        ("Method", method),
        ("Body model", " ".join(model_lines(results, in_full=True))),
        ("Source", plugin.citation if plugin else ""),
        ("Settings", "\n".join((*settings, *trials))),
        ("Version", f"{made.analysis} {made.plugin_version}, in GaitLab {made.program_version}"),
        ("Fingerprint", ", ".join(filter(None, (_short(result.provenance.fingerprint) for result in results)))),
    )


def _settings(values: Mapping[str, Scalar], infos: Mapping[str, ParameterInfo]) -> str:
    lines = []
    for name, value in values.items():
        text = setting_text(value) or "empty"
        if info := infos.get(name):
            usual = value == info.default or info.per_trial
            default = "" if usual else f" (default: {setting_text(info.default) or 'empty'})"
            lines.append(f"{info.label} [{name}]: {text} {info.unit}".rstrip() + default)
        else:
            lines.append(f"{name}: {text}")
    return "; ".join(lines)


def _short(fingerprint: str) -> str:
    """The start of each half: that of the recordings and edits, and that of the analysis and its settings."""
    return "-".join(half[:8] for half in fingerprint.split("-"))
