"""Fills in templates. All text is escaped unless it is `Markup`."""

import base64
import functools
from pathlib import Path

import jinja2
from markupsafe import Markup

from rulesengine.site import symbols
from rulesengine.version import __version__

STATIC = Path(__file__).with_name("static")
FONT = "formulas.woff"


def style_sheet(*names: str) -> str:
    return "".join((STATIC / name).read_text(encoding="utf-8") for name in names)


@functools.cache
def _inline_style() -> Markup:
    font = base64.b64encode((STATIC / FONT).read_bytes()).decode()
    return Markup(
        style_sheet("base.css", "math.css").replace(FONT, f"data:font/woff;base64,{font}")
    )


def _css_text(text: str) -> str:
    """For a string in a style sheet, where HTML's escapes mean nothing."""
    return "".join(c if c.isalnum() or c in " ,.-" else f"\\{ord(c):06x} " for c in text)


@functools.cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals.update(inline_style=_inline_style, version=__version__)
    environment.filters.update(
        symbol=symbols.as_html, in_words=symbols.in_words, css_text=_css_text
    )
    return environment


def render(template: str, **context: object) -> str:
    return _environment().get_template(template).render(context)
