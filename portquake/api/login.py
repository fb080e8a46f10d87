"""The sign-in page. It is plain HTML, so that none of the dashboard runs for a stranger."""

import logging
import re

from flask import Blueprint, redirect, render_template_string, request, session, url_for
from flask_login import logout_user
from werkzeug.wrappers import Response

from portquake.api.access import start_session
from portquake.api.context import translator, workspace
from portquake.errors import ThrottledError
from portquake.service.workspace import checked_text
from portquake.store import accounts

routes = Blueprint("login", __name__)

_PAGE = """<!DOCTYPE html>
<html lang="{{ t.lang }}">
<head>
  <meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
  <title>{{ t("access.sign_in") }} · Portquake</title>
  <link rel="icon" href="/assets/icon.svg"><link rel="stylesheet" href="/assets/base.css">
</head>
<body>
  <main><form method="post" class="card sign-in">
    <header>
      <h1>Portquake</h1>
      <a href="{{ other }}" lang="{{ "en" if t.lang == "ja" else "ja" }}">{{ t("app.other_language") }}</a>
    </header>
    {% if problem %}<p class="notice alarm" role="alert">{{ problem }}</p>{% endif %}
    <label class="field"><span>{{ t("access.name") }}</span>
      <input name="name" value="{{ name }}" autocomplete="username" autocapitalize="none" required autofocus>
    </label>
    <label class="field"><span>{{ t("access.password") }}</span>
      <input name="password" type="password" autocomplete="current-password" required>
    </label>
    <button class="button primary">{{ t("access.sign_in") }}</button>
  </form></main>
</body>
</html>"""


@routes.get("/login")
def form(problem: str = "") -> str:
    t = translator()
    other = url_for("login.form", next=request.args.get("next"), lang="en" if t.lang == "ja" else "ja")
    return render_template_string(_PAGE, t=t, other=other, problem=problem, name=request.form.get("name", ""))


@routes.post("/login")
def submit() -> Response | tuple[str, int]:
    request.max_content_length = 4096
    name, address = checked_text(request.form.get("name", "")[:60], "name"), request.remote_addr or ""
    try:
        found = accounts.sign_in(workspace().database, name, request.form.get("password", ""), address)
    except ThrottledError as error:
        return form(error.text(translator())), 429
    if found is None:
        logging.getLogger(__name__).warning("Failed sign-in from %s", address)
        return form(translator()("access.wrong_password")), 401
    start_session(found)
    # Only a path of ours: "//host" and "/\\host" would lead a browser elsewhere.
    wanted = request.args.get("next", "")
    return redirect(wanted if re.fullmatch(r"/[a-z]*(\?[^\s\\]*)?", wanted) else "/", 303)


@routes.post("/logout")
def leave() -> Response:
    logout_user()
    session.clear()
    return redirect(url_for("login.form"), 303)
