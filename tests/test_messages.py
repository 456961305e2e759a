"""Notes and warnings keep their codes and kinds: in the source, in JSON, in storage and between processes."""

import ast
import copy
import json
import pickle
import re
from dataclasses import replace
from pathlib import Path

import compas
import pytest

import loftsman
from loftsman._messages import Caution, Ignored, Inferred, Note, Repaired, prefixed
from loftsman.errors import SettingError, located
from loftsman_plugin.pipeline.records import as_json, clean_values, from_json
from models import box_mesh

ROOT = Path(__file__).resolve().parents[1]
SOURCES = [path.read_text("utf-8") for folder in ("kernels", "plugin") for path in (ROOT / folder).rglob("*.py")]
# A new code is added to this list. None is ever taken out of it or changed, as users' programs match them.
RELEASED = set(Path(__file__).with_name("message_codes.txt").read_text("utf-8").split())
NOTES = (Note("a-note", "One."), Ignored("a-mast", "Two."), Inferred("a-bow", "Three."), Repaired("a-gap", "Four."))
WARNINGS = (Caution("a-doubt", "Five."),)


def described(messages):
    return [(message.code, message.kind, str(message)) for message in messages]


def codes_in(source):
    """Those that are written where a message is made."""
    for call in ast.walk(ast.parse(source)):
        makes_one = isinstance(call, ast.Call) and getattr(call.func, "id", "") in CLASSES
        if makes_one and isinstance(call.args[0], ast.Constant):
            yield call.args[0].value


CLASSES = {kind.__name__ for kind in (Caution, Ignored, Inferred, Note, Repaired)}


def test_every_code_is_listed():
    assert {code for source in SOURCES if "_messages" in source for code in codes_in(source)} <= RELEASED


def test_no_code_has_gone():
    literals = set(re.findall(r'"([a-z0-9-]+)"', "\n".join(SOURCES)))
    assert literals >= RELEASED


def test_a_message_is_its_words():
    (warning,) = WARNINGS
    assert (warning, json.dumps(warning), f"{warning}", len({warning, "Five."})) == ("Five.", '"Five."', "Five.", 1)
    assert described([prefixed("A01: ", warning)]) == [("a-doubt", "warning", "A01: Five.")]


@pytest.mark.parametrize("carry", [copy.deepcopy, lambda value: pickle.loads(pickle.dumps(value)), clean_values])
def test_a_copy_keeps_its_code_and_kind(carry):
    assert described(carry((*NOTES, *WARNINGS))) == described((*NOTES, *WARNINGS))


def test_json_has_the_codes_beside_the_words_at_any_depth():
    text = as_json({"notes": NOTES, "speeds": [{"warnings": WARNINGS}, {"warnings": []}]})
    assert json.loads(text) == {
        "notes": ["One.", "Two.", "Three.", "Four."],
        "note_codes": ["a-note", "a-mast", "a-bow", "a-gap"],
        "note_kinds": ["note", "ignored", "inferred", "repaired"],
        "speeds": [{"warnings": ["Five."], "warning_codes": ["a-doubt"]}, {"warnings": [], "warning_codes": []}],
    }
    again = from_json(text)
    assert described(again["notes"]) == described(NOTES)
    assert described(again["speeds"][0]["warnings"]) == described(WARNINGS)


def test_codes_that_no_longer_pair_with_their_words_are_not_trusted():
    record = from_json('{"warnings": ["Two."], "warning_codes": ["first", "second"]}')
    assert described(record["warnings"]) == [("uncoded", "warning", "Two.")]


def test_a_stored_hull_keeps_its_messages_and_its_placement():
    hull = loftsman.read_hull(box_mesh((0, 2, 0), (20, 8, 4)), bow="-x")
    again = compas.json_loads(compas.json_dumps(replace(hull, notes=NOTES, warnings=WARNINGS)))
    assert described((*again.notes, *again.warnings)) == described((*NOTES, *WARNINGS))
    assert (again.placement.turned, again.placement.centreline) == (True, pytest.approx(5))


def test_a_users_plain_warning_is_carried_too():
    (plate, *_) = loftsman.strake(box_mesh())
    flat = loftsman.develop(replace(plate, warnings=("Ask the yard.",)))
    assert described(compas.json_loads(compas.json_dumps(flat)).warnings) == [("uncoded", "warning", "Ask the yard.")]


def test_an_error_keeps_its_setting_through_a_place_and_a_process():
    with pytest.raises(SettingError) as caught, located("job.toml"):
        loftsman.read_hull("hull.obj", scale=-1)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.setting, error.place, str(error)) == ("scale", "job.toml", str(caught.value))
