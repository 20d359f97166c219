"""Defines a report's page and its sections, and renders them as a web page."""

import base64
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import jinja2

from spacelane._common.version import __version__
from spacelane._figures.canvas import Sheet
from spacelane._show.table import Table, printable


class Link(str):
    """The text of a table's cell that leads to a section of the same page."""

    section: str

    def __new__(cls, text: str, section: str) -> "Link":
        """Returns the text, marked with the id of the section."""
        link = super().__new__(cls, text)
        link.section = section
        return link


@dataclass(frozen=True)
class Section:
    """A titled section of a report, with any of paragraphs, a figure and a table.

    `download` is a table that the section offers as a CSV file.
    """

    id: str
    title: str
    paragraphs: Sequence[str] = ()
    figure: Sheet | None = None
    table: Table | None = None
    download: Table | None = None
    is_part: bool = False  # whether it is a subsection of the section before it


@dataclass(frozen=True)
class Page:
    """A whole report: its titles, its headline figures as (name, value) pairs, and its sections."""

    title: str
    subtitle: str
    headline: Sequence[tuple[str, str]]
    sections: Sequence[Section]

    def html(self) -> str:
        """Returns the report as the text of a self-contained web page."""
        environment = jinja2.Environment(
            autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
        )
        environment.filters["text"] = lambda value: printable(str(value))
        environment.filters["csv"] = lambda table: base64.b64encode(table.csv()).decode()
        template = Path(__file__).with_name("page.html").read_text(encoding="utf-8")
        return environment.from_string(template).render(page=self, version=__version__)
