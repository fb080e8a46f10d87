import re
import string
from typing import get_args

import pytest

from portquake import bundled
from portquake.i18n import catalogue, language
from portquake.records import Flag
from portquake.triage.cautions import Caution, sentence_key
from portquake.triage.reassurance import Action
from tests.helpers import ROOT

AREAS = sorted({path.stem for path in (ROOT / "portquake" / "i18n").glob("*.toml")} - {"term"})
FILES = [
    path for folder in ("portquake", "components", "callbacks") for path in (ROOT / folder).rglob("*.py")
]
SOURCE = "\n".join(path.read_text(encoding="utf-8") for path in FILES)
KEYS = {f"{area}.{entry}" for area in AREAS for entry in catalogue(area)}
WRITTEN = set(re.findall(rf"""["']((?:{"|".join(AREAS)})\.\w+)["']""", SOURCE))
BUILT = re.findall(rf"""f["']((?:{"|".join(AREAS)})\.\w*)\{{""", SOURCE)
# A question's button is labelled by the entry after it.
WRITTEN |= {f"{key}_yes" for key in WRITTEN if ".ask_" in key}


def placeholders(text):
    return {name for _, name, _, _ in string.Formatter().parse(text) if name}


@pytest.mark.parametrize("area", AREAS)
def test_both_languages_are_complete(area):
    for entry, texts in catalogue(area).items():
        assert texts.keys() == {"ja", "en"}, entry
        assert placeholders(texts["ja"]) == placeholders(texts["en"]), entry


def test_every_key_in_the_code_has_its_text_and_no_text_is_left_over():
    assert {key for key in WRITTEN - KEYS if not key.endswith((".csv", ".json", ".toml", ".xml"))} == set()
    assert {key for key in KEYS - WRITTEN if not key.startswith(tuple(BUILT))} == set()


def test_every_flag_and_register_word_can_be_shown():
    assert {*map(sentence_key, (*Flag, *Caution)), *(f"flag.{flag}_short" for flag in Flag)} <= KEYS
    assert {f"triage.action_{action}" for action in get_args(Action)} <= KEYS
    words = {word for p in bundled.register().ports for word in (p.prefecture, p.port_class, p.bureau)}
    assert words <= catalogue("term").keys()


def test_the_first_language_that_we_speak_wins():
    assert [language(None, "fr", "ja-JP", "en"), language("en_US.UTF-8", "ja"), language("de")] == [
        "ja",
        "en",
        "en",
    ]
