from dash import dcc, html

from callbacks.markup import as_markup


def test_plain_html_becomes_one_tree_in_which_text_stays_text():
    part = html.Div([html.B("<i>"), None, 3], className="row", **{"data-port": "JPKNZ"})
    assert as_markup(part, ()).tree == [
        "div",
        {"className": "row", "data-port": "JPKNZ"},
        ["b", {}, "<i>"],
        None,
        3,
    ]


def test_what_a_callback_needs_stays_a_component_and_the_original_is_untouched():
    part = html.Div([html.P("words"), html.Div(id="wired"), dcc.Store(id="store")])
    before = repr(part)
    words, wired, store = as_markup(part, {"wired"}).children
    assert (words.tree, wired.id, store.id) == (["p", {}, "words"], "wired", "store")
    assert repr(part) == before
