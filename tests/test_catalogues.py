import re
import string
from importlib import import_module
from pkgutil import walk_packages
from typing import get_args

import pytest

from portquake import bundled, readers
from portquake.errors import InputError
from portquake.i18n import Translator, catalogue, language
from portquake.readers.tables.schema import Schema
from portquake.records import Flag
from portquake.triage.cautions import Caution, sentence_key
from portquake.triage.reassurance import Action
from tests.helpers import ROOT

AREAS = sorted({path.stem for path in (ROOT / "portquake" / "i18n").glob("*.toml")} - {"term"})
FILES = [
    path
    for folder in ("portquake", "components", "callbacks")
    for pattern in ("*.py", "*.html")
    for path in (ROOT / folder).rglob(pattern)
]
SOURCE = "\n".join(path.read_text(encoding="utf-8") for path in FILES)
KEYS = {f"{area}.{entry}" for area in AREAS for entry in catalogue(area)}
WRITTEN = set(re.findall(rf"""["']((?:{"|".join(AREAS)})\.\w+)["']""", SOURCE))
BUILT = re.findall(rf"""f["']((?:{"|".join(AREAS)})\.\w*)\{{""", SOURCE)
# The phone's page is handed all of these for its script.
BUILT.append("phone.say_")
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


# The ASCII punctuation and the words that Japanese offices do not use, or that misled.
AVOIDED = re.compile(
    r"(?<!Authorization): | · |〜|JST|無被害|被害確率|被害程度|発震|上振れ|恐れ|取り下げ|一個抜き|代替モデル|数値列"
)


@pytest.mark.parametrize("area", AREAS)
def test_japanese_keeps_to_its_own_punctuation_and_the_agreed_words(area):
    assert {entry: found for entry, texts in catalogue(area).items() if (found := AVOIDED.findall(texts["ja"]))} == {}  # fmt: skip


def test_no_japanese_text_is_an_english_sentence():
    texts = {f"{area}.{entry}": texts["ja"] for area in AREAS for entry, texts in catalogue(area).items()}
    worded = {key: text for key, text in texts.items() if re.search(r"\b[a-z]{3,} [a-z]{3,}", text)}
    assert {key for key, text in worded.items() if not re.search("[ぁ-んァ-ン一-龥]", text)} == set()


def test_every_column_that_can_be_picked_or_refused_has_a_name():
    found = walk_packages(readers.__path__, "portquake.readers.")
    modules = [import_module(module.name) for module in found if "waveforms" not in module.name]
    schemas = [value for module in modules for value in vars(module).values() if isinstance(value, Schema)]
    columns = {name for schema in schemas for name in (*schema.columns, *schema.context)}
    assert {"psi", "use"} <= columns <= catalogue("field").keys()


@pytest.mark.parametrize(
    ("key", "values", "japanese", "english"),
    [
        ("table.missing_value", {"field": "origin_time"}, "発生日時がありません", "origin_time"),
        ("table.missing_columns", {"columns": "port, psi"}, "港湾（port）、PSI値（psi）。", "port, psi"),
        ("read.unstated", {"fields": "unit, dt"}, "単位、時間刻み（秒）。", "unit, dt"),
        ("table.missing_value", {"field": "total_m"}, "岸壁総延長（m）がありません", "total_m"),
        ("api.not_text", {"field": "name"}, "nameは文字列", "name"),
    ],
)
def test_an_error_names_its_field_in_the_readers_language(key, values, japanese, english):
    error = InputError(key, **values)
    assert japanese in error.text(Translator("ja"))
    assert english in str(error)
