import json

import pytest

from components.pages.model.hindcast import hindcast_card
from portquake.i18n import LANGUAGES, Translator
from portquake.ports.field.hindcast import hindcast
from tests.components.test_drawer import words
from tests.helpers import ROOT


@pytest.mark.parametrize("lang", LANGUAGES)
def test_the_hindcast_gives_the_stored_figures_and_how_thin_the_sample_is(lang):
    stored, t = json.loads((ROOT / "data" / "hindcast.json").read_text(encoding="utf-8")), Translator(lang)
    text = words(hindcast_card(hindcast(), t))
    assert (
        t("estimate.thin_sample", undamaged=stored["undamaged"], inferred=stored["undamaged_inferred"])
        in text
    )
    for row in stored["accuracy"]:
        assert (
            f"{t('estimate.case_' + row['case'])} {row['readings']} {row['earthquakes']} {row['error']:.3f}"
            in text
        )
    for row in stored["calls"]:
        assert f"{t('estimate.rule_' + row['rule'])} {row['called']} {row['missed']}" in text
