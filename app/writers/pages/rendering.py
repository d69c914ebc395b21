"""Fill in a page's template."""

import base64
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, FunctionLoader, StrictUndefined


def render(template: str, **values: object) -> str:
    """Fill in a template. Every value is escaped, so that a user's text stays text."""
    loader = FunctionLoader(lambda name: files("mudline.writers.pages").joinpath(name).read_text(encoding="utf-8"))
    environment = Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    page = environment.get_template(f"{template}.html.jinja").render(values)
    return page.encode(errors="backslashreplace").decode()  # a file's name need not be UTF-8


def embedded(picture: Path) -> str:
    return base64.b64encode(picture.read_bytes()).decode()
