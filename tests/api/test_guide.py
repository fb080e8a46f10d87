import re
import tomllib

import pytest

from portquake.i18n import LANGUAGES, catalogue
from tests.helpers import ROOT

AREAS = [path.stem for path in (ROOT / "portquake" / "i18n").glob("*.toml") if path.stem != "term"]


def guide(lang):
    return (ROOT / "docs" / f"guide.{lang}.md").read_text(encoding="utf-8")


def keys_named(lang):
    """Return, for each phrase in bold, the entries that have just those words."""
    labels = [(f"{area}.{entry}", texts[lang]) for area in AREAS for entry, texts in catalogue(area).items()]
    labels = [(key, text.replace("{number}", "1").rstrip(":：")) for key, text in labels]
    bold = re.findall(r"\*\*(.+?)\*\*", guide(lang))
    return {phrase: {key for key, text in labels if text == phrase} for phrase in bold}


@pytest.mark.parametrize("lang", LANGUAGES)
def test_every_label_that_the_guide_names_exists(lang):
    named = keys_named(lang)
    assert len(named) > 30
    assert [phrase for phrase, keys in named.items() if not keys] == []


def test_the_japanese_guide_names_every_label_that_the_english_does():
    in_japanese = set().union(*keys_named("ja").values())
    assert [phrase for phrase, keys in keys_named("en").items() if not keys & in_japanese] == []


@pytest.mark.parametrize("lang", LANGUAGES)
def test_help_is_the_guide_with_no_script_and_no_markup_left(client, lang):
    page = client.get(f"/help?lang={lang}").text
    assert f'<html lang="{lang}">' in page
    assert f"<h1>{guide(lang).splitlines()[0].removeprefix('# ')}</h1>" in page
    assert page.count("<table>") == 2
    assert [mark for mark in ("<script", "**", "://") if mark in page] == []


def test_the_guide_ships_in_the_wheel():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    assert "docs" in project["tool"]["hatch"]["build"]["targets"]["wheel"]["only-include"]
