import pytest
import segno
from plotly.io.json import to_json_plotly

from components.pages.inspections.team_links import link_dialog, team_links
from portquake.i18n import ENGLISH
from portquake.service.situation.views import shown
from tests.night import MAIN, WAJIMA
from tests.phones import link_for


def test_the_board_that_viewers_see_has_no_secret(night, workspace):
    event = night.shock(MAIN, **{WAJIMA: 90})
    assert team_links(shown(workspace, "situation"), ENGLISH) is None
    secret = link_for(workspace, event, WAJIMA)
    drawn = to_json_plotly(team_links(shown(workspace, "situation"), ENGLISH))
    assert ("Wajima" in drawn, "In force" in drawn, secret.partition(".")[2] in drawn) == (True, True, False)


@pytest.mark.parametrize("host", ["localhost:8050", "127.0.0.1:8050", "[::1]:8050"])
def test_a_loopback_address_gets_a_warning_and_no_code(host):
    drawn = to_json_plotly(link_dialog("A", f"http://{host}/report#key=1.2", ENGLISH).body)
    assert ("A phone cannot open" in drawn, "data:image" in drawn) == (True, False)


@pytest.mark.parametrize("scheme", ["http", "https"])
def test_the_code_holds_the_whole_link_and_plain_http_is_pointed_out(scheme):
    address = f"{scheme}://bureau.example/report?event=1#key=1.2"
    (form,) = link_dialog("A", address, ENGLISH).body
    assert form.children[0].src == segno.make_qr(address, error="m").svg_data_uri(scale=5, light="#fff")
    assert ("not HTTPS" in to_json_plotly(form)) == (scheme == "http")
