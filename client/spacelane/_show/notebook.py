"""Renders a result as a piece of HTML, for a notebook to show."""

from collections.abc import Iterable
from html import escape

from spacelane._show.table import Table, printable

_MOST_ROWS = 60


def as_html(title: str, paragraphs: Iterable[str], tables: Iterable[tuple[str, Table]]) -> str:
    """Returns a title, paragraphs and captioned tables as one piece of HTML for a notebook.

    The classes of the outer element keep Jupyter from reading what is between two dollar signs as
    mathematics.
    """
    parts = [f"<h4>{_text(title)}</h4>", *(f"<p>{_text(p)}</p>" for p in paragraphs if p)]
    for caption, table in tables:
        if rows := list(table.rows):
            parts += [f"<p><b>{_text(caption)}</b></p>", _table(table._replace(rows=rows))]
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def _table(table: Table) -> str:
    def row(cells: Iterable[object], tag: str) -> str:
        listed = list(cells)
        span = f' colspan="{len(table.alignments)}"' if len(listed) == 1 else ""
        sides = ("right" if side == ">" else "left" for side in table.alignments.ljust(len(listed)))
        own = (
            f'<{tag}{span} style="text-align:{side}">{_text(cell)}</{tag}>'
            for cell, side in zip(listed, sides, strict=False)
        )
        return f"<tr>{''.join(own)}</tr>"

    rows = list(table.rows)
    shown = rows[:_MOST_ROWS] + (
        [[f"and {len(rows) - _MOST_ROWS:,} more"]] if rows[_MOST_ROWS:] else []
    )
    head = row(table.columns, "th") if table.columns else ""
    return f"<table>{head}{''.join(row(cells, 'td') for cells in shown)}</table>"


def _text(value: object) -> str:
    return escape(printable(str(value)))
