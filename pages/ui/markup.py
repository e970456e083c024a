"""Users' text stays text. Streamlit reads nearly every string as Markdown, and Plotly reads some HTML."""

import html
import re
import textwrap

JOINER = "\u2060"
"""Invisible. It breaks up what is replaced even after escaping: addresses, emoji codes, arrows and dashes."""


def md(text: str) -> str:
    """Plain text for anything that Streamlit draws: messages, labels, options, captions, metrics."""
    broken = re.sub(r"(:(?=\S)|www(?=\.)|@|-(?=[->])|<(?=[-=])|[>~](?==))", rf"\1{JOINER}", text, flags=re.IGNORECASE)
    # A screen reader is given a label's backslashes too, so harmless punctuation gets none.
    escaped = re.sub(r"(?![(),%?/])([!-/:-@\[-`{-~])", r"\\\1", " ".join(broken.split()))
    return re.sub(r"^(\d+)\)", r"\1\\)", escaped)


def bullets(lines: list[str] | tuple[str, ...]) -> str:
    """Plain lines as a Markdown list; one line needs no bullet."""
    return md(lines[0]) if len(lines) == 1 else "\n".join(f"- {md(line)}" for line in lines)


def label(text: str, most: int = 0) -> str:
    """Plain text for a Plotly label, legend or hover text, shortened in the middle to `most` characters if given."""
    if 0 < most < len(text):
        tail = most // 3
        text = f"{text[: most - tail - 1]}…{text[-tail:]}"
    return html.escape(text, quote=False).replace("%{", "%&#123;")


def wrapped(text: str, width: int = 44, most_lines: int = 0) -> str:
    """A `label` on several lines. With `most_lines`, the last one holds the rest, shortened."""
    lines = textwrap.wrap(text, width)
    if 0 < most_lines < len(lines):
        lines[most_lines - 1 :] = [" ".join(lines[most_lines - 1 :])]
    return "<br>".join(label(line, width) for line in lines)
