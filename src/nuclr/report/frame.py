"""What every page shares: its style, the embedded plotly.js and the block around a figure."""

from importlib.resources import files

import jinja2

from nuclr.version import __version__


def render_page(template: str, **context: object) -> str:
    """Fill a file from ``templates/``, giving one page that needs no network.

    The template extends ``frame.html``, fills its blocks ``title`` and ``body``, and places each
    figure, a plain dict of ``data`` and ``layout``, with the macro in ``figure.html``. Values are
    escaped, except inside figures, where users' text must go through ``style.as_text``.
    """
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("nuclr.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "default": _as_list}
    plotly_js = (files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")
    return environment.get_template(template).render(
        plotly_js=plotly_js, version=__version__, **context
    )


def _as_list(value: object) -> object:
    """Let figures hold numpy and pandas values."""
    if hasattr(value, "tolist"):
        return value.tolist()
    raise TypeError(f"a figure cannot hold a {type(value).__name__}")
