"""The short tables that a notebook shows for our objects."""

from collections.abc import Iterable, Sequence
from html import escape

MOST_ROWS = 10
_MOST_LETTERS = 40


def html_table(
    caption: str, headings: Sequence[str], rows: Iterable[Sequence[object]], notes: Iterable[str]
) -> str:
    """A table between a caption and notes. All of it is text, never markup or mathematics.

    >>> "&lt;b&gt;" in html_table("One", ["id"], [["<b>"]], [])
    True
    """

    def line(tag: str, cells: Sequence[object]) -> str:
        return "<tr>" + "".join(f"<{tag}>{_cell(cell)}</{tag}>" for cell in cells) + "</tr>"

    body = "".join(line("td", row) for row in rows)
    table = f"<table><thead>{line('th', headings)}</thead><tbody>{body}</tbody></table>"
    below = "".join(f"<p>{escape(note)}</p>" for note in notes)
    return (
        # MathJax 2 and 3 would otherwise typeset whatever stands between dollar signs.
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<p><b>{escape(caption)}</b></p>{table if body else ''}{below}</div>"
    )


def _cell(value: object) -> str:
    text = "" if value is None else str(value)
    return escape(text if len(text) <= _MOST_LETTERS else text[: _MOST_LETTERS - 1] + "…")
