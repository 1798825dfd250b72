import copy
import json
from datetime import date

import numpy as np
import pytest

from gaitlab.messages import Audience, Gravity, Message, Term, _catalogue
from gaitlab.model import NotAvailable, Quantity, Result, Side, SpanKind, Table, codec

SENTENCES = {
    "left_out": {
        "text": "{count} {side} strides were left out: {causes:or}.",
        "one": "One {side} stride was left out: {causes:or}.",
        "advice": "Check {file}.",
    },
    "since": "{label:capital} was {values:comma:.1f} on {day}.",
    "same": "Alike.",
    "same_again": "Alike.",
}


@pytest.fixture(autouse=True)
def sentences(monkeypatch):
    real = _catalogue.subject
    monkeypatch.setattr(_catalogue, "subject", lambda name: SENTENCES if name == "made" else real(name))


def left_out(count=2, file="a {b}.c3d"):
    causes = [SpanKind.TURN, SpanKind.PAUSE, SpanKind.GAP]
    return Message("made.left_out", gravity=Gravity.GRAVE, count=count, side=Side.LEFT, causes=causes, file=file)


def since():
    values = (np.float32(1.25), np.int64(2))
    return Message("made.since", audience=Audience.OPERATOR, label=Term("speed"), values=values, day=date(2026, 3, 3))


def test_a_message_is_its_sentence():
    assert left_out() == "2 left strides were left out: turn, pause or gap in the signal. Check a {b}.c3d."
    assert left_out(1).startswith("One left stride was")
    assert since() == "Speed was 1.2, 2.0 on 3 March 2026."


def test_the_reader_gets_no_advice_even_from_a_nested_message():
    nested = Message("common.of_trial", trial="walk", message=left_out())
    assert nested.without_advice == "walk: 2 left strides were left out: turn, pause or gap in the signal."
    assert [part.code for part in nested.parts()] == ["common.of_trial", "made.left_out"]


def test_messages_are_told_apart_by_code_and_not_by_wording():
    assert len({Message("made.same"), Message("made.same"), Message("made.same_again")}) == 2


def test_an_error_and_a_copy_keep_the_message():
    assert str(NotAvailable(left_out())).code == "made.left_out"
    copied = copy.deepcopy(since())
    assert (copied.audience, copied.arguments["label"].kind) == (Audience.OPERATOR, "")


def test_only_a_users_text_is_a_plain_string():
    nested = Message("common.of_trial", trial="Smith 1", message=left_out(file="Smith.c3d"))
    anonymous = nested.with_arguments(lambda value: "X" if type(value) is str else value)
    assert anonymous == "X: 2 left strides were left out: turn, pause or gap in the signal. Check X."


def test_a_stored_result_keeps_its_messages_and_printed_json_has_strings():
    measure = Quantity("speed", "Speed", "m/s", "").missing(since())
    table = Table("t", "T", ("Why",), ((left_out(),),))
    result = Result((measure,), tables=(table,), warnings=(left_out(), "A plugin's own."))

    back = codec.loads(codec.dumps(result, messages=True), Result)

    assert back.warnings[0].arguments == left_out().arguments
    assert back.warnings[0].gravity is Gravity.GRAVE
    assert back.warnings[1] == "A plugin's own."
    assert back.measures[0].reason.arguments["day"] == date(2026, 3, 3)
    assert back.measures[0].side is Side.BOTH
    assert back.tables[0].rows[0][0].code == "made.left_out"
    assert json.loads(codec.dumps(result))["warnings"] == [left_out(), "A plugin's own."]


def test_a_stored_message_whose_code_is_gone_keeps_its_sentence():
    stored = codec.dumps(Result(warnings=(left_out(),)), messages=True).replace("made.left_out", "made.gone")
    (warning,) = codec.loads(stored, Result).warnings
    assert warning == "".join(left_out())
    assert warning.gravity is Gravity.GRAVE


def test_names_that_have_a_comma_are_listed_with_semicolons():
    names = [Term("cadence"), Term("step time, left-right difference"), Term("stance")]
    said = Message("made.left_out", count=2, side=Side.LEFT, causes=names, file="").without_advice
    assert said.endswith(": cadence; step time, left-right difference; or stance.")
