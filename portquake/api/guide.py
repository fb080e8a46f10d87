"""Help: the officers' guide, as a plain page that prints, and needs none of the dashboard's scripts."""

from flask import Blueprint, render_template_string, url_for

from portquake.api.context import translator
from portquake.resources import shipped

routes = Blueprint("guide", __name__)

_PAGE = """<!DOCTYPE html>
<html lang="{{ t.lang }}">
<head>
  <meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
  <title>{{ t("app.help") }} · Portquake</title>
  <link rel="icon" href="/assets/icon.svg"><link rel="stylesheet" href="/assets/base.css">
</head>
<body>
  <main class="card guide">
    <nav class="row end">
      <a class="button" href="/?lang={{ t.lang }}">{{ t("app.to_dashboard") }}</a>
      <a class="button" lang="{{ other }}" href="{{ other_url }}">{{ t("app.other_language") }}</a>
    </nav>
    {{ guide | safe }}
  </main>
</body>
</html>"""


@routes.get("/help")
def page() -> str:
    # Imported here, since the server starts sooner without it.
    from markdown_it import MarkdownIt

    t = translator()
    other = "en" if t.lang == "ja" else "ja"
    source = (shipped("docs") / f"guide.{t.lang}.md").read_text(encoding="utf-8")
    guide = MarkdownIt("js-default").render(source)
    return render_template_string(
        _PAGE, t=t, guide=guide, other=other, other_url=url_for(".page", lang=other)
    )
