"""What a plugin's author can call says what it takes."""

import dataclasses
import inspect
import re

import pytest

from gaitlab import api

PACKAGES = ("gaitlab.toolkit", "gaitlab.contract", "gaitlab.plotting", "gaitlab.balance", "gaitlab.emg")


def offered(module):
    own = [name for name, value in vars(module).items() if getattr(value, "__module__", "") == module.__name__]
    for name in getattr(module, "__all__", [name for name in own if not name.startswith("_")]):
        value = getattr(module, name)
        if inspect.ismodule(value):
            yield from offered(value)
        elif callable(value) and getattr(value, "__module__", "").startswith(PACKAGES):
            yield value
            if inspect.isclass(value):
                members = [member for name, member in vars(value).items() if not name.startswith("_")]
                yield from (getattr(one, "__func__", one) for one in members if is_method(one, value))


def is_method(member, owner):
    function = member.fget if isinstance(member, property) else getattr(member, "__func__", member)
    return inspect.isfunction(function) and function.__qualname__.startswith(f"{owner.__name__}.")


def faults(value):
    value = value.fget if isinstance(value, property) else value
    text = value.__doc__ or ""
    if not text or text.startswith(f"{value.__name__}("):  # a dataclass without one gets its signature
        return [f"{value.__qualname__} has no docstring"]
    if dataclasses.is_dataclass(value):
        arguments = {field.name: field.type for field in dataclasses.fields(value)}
    else:
        arguments = {
            name: one.annotation for name, one in inspect.signature(value).parameters.items() if name != "self"
        }
    found = [
        f"{value.__qualname__} does not name {name}" for name in arguments if not re.search(rf"``{name}[`(]", text)
    ]
    if api.Array in arguments.values() and not re.search(r"shape|\([\w.]+,", text):
        found.append(f"{value.__qualname__} gives no shape")
    return found


def test_each_name_has_a_docstring_with_its_arguments_and_shapes():
    names = list(offered(api))
    assert len(names) > 150
    assert [fault for value in names for fault in faults(value)] == []


@pytest.mark.parametrize("text", [None, "Says nothing of its argument.", "Names ``values``, and not how they lie."])
def test_a_poor_docstring_is_noticed(text):
    def function(values: api.Array):
        pass

    function.__doc__ = text
    assert faults(function)
