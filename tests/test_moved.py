import importlib
import subprocess
import sys
from operator import attrgetter

import pytest

from gaitlab._compat._moved import MOVED


def found(place):
    module, _, name = place.partition(":")
    imported = importlib.import_module(module)
    return attrgetter(name)(imported) if name else imported


def test_every_old_path_leads_to_the_same_object_as_the_new_one():
    for old, new in MOVED.items():
        assert found(old) is found(new), old


def test_a_program_for_the_first_release_imports_in_each_way():
    program = """
import gaitlab.events.walking
from gaitlab.dsp import pressure
from gaitlab.reference.sets import build_set
print(gaitlab.events.walking.find_strides.__module__, pressure.__spec__.name, build_set.__module__)
"""
    printed = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True).stdout
    assert printed.split() == [
        "gaitlab.events.segmentation",
        "gaitlab.balance.centre_of_pressure",
        "gaitlab.visit.volunteers",
    ]


def test_a_name_that_never_existed_is_still_an_error():
    with pytest.raises(ImportError):
        from gaitlab.reference.sets import no_such_name  # noqa: F401
