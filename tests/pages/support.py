"""Runs pages without a browser."""

import json
from unittest import mock

from streamlit.testing.v1 import AppTest

from core.registry import model_named
from core.sharing.link import link_query, unpack
from pages.ui.sharing.actions import ActionRow
from tests.support import ROOT


def open_page(page, scenario=None, query=None, tab=None):
    app = AppTest.from_file(str(ROOT / "pages" / "ui" / "shell.py"), default_timeout=120)
    app.switch_page(f"../{page}.py")
    app.query_params.update(link_query(scenario) if scenario else query or {})
    if tab:
        app.session_state[f"{page}-tab"] = tab
    return run(app)


def example(model, words):
    """The first example whose title has these words."""
    return next(scenario for title, scenario in model_named(model).examples.items() if words in title)


def open_tab(app, page, tab):
    app.session_state[f"{page}-tab"] = tab
    return run(app)


def what_if(app, model, name):
    """Pick one of the page's curves, or a tool."""
    return run(open_tab(app, model, "What if").pills(key=f"{model}-what-if").set_value(name))


def open_table(app, model, table):
    """`table` is its name in the scenario, such as "components"."""
    [label] = [each.label for each in model_named(model).tables if each.name == table]
    app.session_state[f"{model}-data"], app.session_state[f"{model}-table"] = True, label
    return run(app)


def open_downloads(app):
    """This works out every tab."""
    app.session_state["downloads"] = True
    return run(app)


def run(app):
    """Run an app, or the app of a widget that was set. No exception may reach the page."""
    app = app.run()
    assert not app.exception, "\n".join([app.exception[0].value, *app.exception[0].stack_trace])
    return app


def report(app):
    """The report's HTML. AppTest cannot press a download button, so it is caught on its way to the menu."""
    with mock.patch.object(ActionRow, "finish") as finish:
        open_downloads(app)
    return finish.call_args.args[0]()


def box(app, key):
    """The sidebar's box for a number: a text box for times and money, else a number box."""
    return next(widget for widget in (*app.number_input, *app.text_input) if widget.key == key)


def enter(app, key, value):
    widget = box(app, key)
    return run(widget.set_value(value if widget.type == "number_input" else "" if value is None else str(value)))


def edit_table(app, model, table, edited=None, added=(), deleted=()):
    app = open_table(app, model, table)
    key = app.session_state[f"workspace-{model}"].grids[table].key
    app.session_state[key] = {"edited_rows": edited or {}, "added_rows": list(added), "deleted_rows": list(deleted)}
    return run(app)


def linked(app, key="s"):
    """The scenario in the address bar."""
    token = app.query_params[key]
    return unpack(token if isinstance(token, str) else token[0])


def plain(markdown):
    return markdown.replace("\\", "").replace("\u2060", "").replace("\u00a0", " ")


def text(app):
    """All words on the page, as a reader sees them."""
    alerts = [*app.error, *app.warning, *app.info, *app.success]
    parts = [element.value for element in [*app.title, *app.subheader, *app.markdown, *app.caption, *alerts]]
    return plain("\n".join(parts))


def figures(app):
    return {metric.label: plain(metric.value) for metric in app.metric}


def charts(app):
    return [json.loads(chart.proto.spec) for chart in app.get("plotly_chart")]
