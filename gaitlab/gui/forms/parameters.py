"""An analysis's settings, made from its declaration."""

from collections.abc import Callable, Mapping

from gaitlab.contract import ParameterInfo, Plugin, describe
from gaitlab.gui.forms.form import Form, plain
from gaitlab.gui.style import Type
from gaitlab.gui.widgets import label
from gaitlab.model import Scalar


class ParametersForm(Form):
    """For a ``pooled`` result the per-trial settings are left out: each trial keeps its own."""

    def __init__(self, plugin: Plugin, values: Mapping[str, Scalar], pooled: bool) -> None:
        super().__init__()
        infos = describe(plugin.parameters)
        self._readers: dict[ParameterInfo, Callable[[], Scalar]] = {}
        of_trial = [info for info in infos if info.per_trial and not pooled]
        of_visit = [info for info in infos if not info.per_trial]
        for heading, group in (("For this trial", of_trial), ("For the whole visit", of_visit)):
            if group:
                self.add_heading(heading)
            for info in group:
                self._readers[info] = self._add_field(info, values.get(info.name, info.default))
        if pooled and any(info.per_trial for info in infos):
            self.rows.addRow(label("Select one trial's result for the settings that belong to that trial.", Type.NOTE))
        elif not infos:
            self.rows.addRow(label("This analysis has no settings.", Type.NOTE))

    @property
    def has_settings(self) -> bool:
        return bool(self._readers)

    def value(self) -> dict[str, Scalar]:
        """Raises ParameterError."""
        return {info.name: info.parse(read()) for info, read in self._readers.items()}

    def _add_field(self, info: ParameterInfo, value: Scalar) -> Callable[[], Scalar]:
        caption = f"{info.label} ({info.unit})" if info.unit else info.label
        tip = f"{info.help}\nDefault: {info.default}"
        if isinstance(info.default, bool):
            return self.add_check(caption, bool(value), tip).isChecked
        if info.several:
            self.rows.addRow(label(caption))
            ticked = str(value).split(",")
            boxes = {name: self.add_check(name, name in ticked, tip) for name in info.choices}
            # The default's own come first, so that the default choice reads as the default.
            defaults = str(info.default).split(",")
            order = [name for name in dict.fromkeys([*defaults, *info.choices]) if name in boxes]
            return lambda: ",".join(name for name in order if boxes[name].isChecked())
        if info.choices:
            return self.add_choice(caption, plain(*info.choices), str(value), tip).currentData
        if isinstance(info.default, str):
            return self.add_line(caption, str(value), tip).text
        field = self.add_line(caption, f"{value:.10g}" if isinstance(value, float) else str(value), tip)
        return lambda: field.text().replace(",", ".").strip() or info.default
