"""The teams' links to the inspector's page, on the board."""

from urllib.parse import urlsplit

from dash import html
from dash.development.base_component import Component

from components.widgets.elements import (
    Child,
    Dialog,
    button,
    card,
    data,
    link,
    note,
    notice,
    row,
    table,
    when,
)
from components.widgets.forms import footer, form
from portquake.api.guard import is_loopback
from portquake.i18n import Translator
from portquake.journal.team_links import links_in_force
from portquake.service.inspections.team_links import ports_by_team
from portquake.service.view import EventView


def team_links(view: EventView, t: Translator) -> Component | None:
    """List the teams. A viewer sees this too, so the secret is only in the dialog, which is an officer's."""
    ports, made = ports_by_team(view), {e.fact.team: e.at for e in links_in_force(view.entries)}
    rows = []
    for team in sorted({*ports, *made}):
        names = (view.assessment.register.port(code).title(t) for code in ports.get(team, ()))
        show = button(t("phone.show_link"), "open_team_link", "small", event=view.event.id, team=team)
        revoke = button(t("phone.revoke"), "open_revoke_link", "small", event=view.event.id, team=team)
        status = t("phone.link_since", time=when(made[team])) if team in made else t("phone.no_link")
        rows.append(
            [team, t("tsunami.comma").join(names), status, row(show, revoke if team in made else None)]
        )
    headings = [t(f"phone.column_{name}") for name in ("team", "ports", "link", "actions")]
    listing = table(headings, rows)
    return card(t("phone.links"), listing, lead=t("phone.links_lead"), look="team-links") if rows else None


def link_dialog(team: str, address: str, t: Translator) -> Dialog:
    import segno

    parts = urlsplit(address)
    lead: list[Child]
    if is_loopback(parts.hostname or ""):
        lead = [notice("alarm", t("phone.loopback", host=parts.hostname))]
    else:
        code = segno.make_qr(address, error="m").svg_data_uri(scale=5, light="#fff")
        lead = [
            html.Img(src=code, alt=t("phone.qr_alt", team=team), style={"justifySelf": "center"}),
            note(t("phone.reach", host=parts.netloc)),
            None if parts.scheme == "https" else notice("warn", t("phone.plain_http")),
        ]
    copy = html.Button(t("phone.copy"), type="button", className="button", **data(copy=address))
    body = form(
        *lead,
        html.Code(address, id="team-link", style={"overflowWrap": "anywhere"}),
        note(t("phone.link_allows", team=team)),
        row(
            copy, link(t("phone.open_here"), address), button(t("phone.done"), "close", "primary"), look="end"
        ),
    )
    return Dialog(t("phone.link_title", team=team), [body])


def revoke_dialog(key: str, team: str, t: Translator) -> Dialog:
    body = form(
        html.P(t("phone.revoke_lead", team=team)),
        footer(t, t("phone.revoke"), "revoke_link", event=key, team=team),
    )
    return Dialog(t("phone.link_title", team=team), [body])
