"""A reply's content, and its plain and HTML forms. Short lines, so that it reads on a phone."""

from dataclasses import dataclass, field
from html import escape

from swabs_xl.disk.files import File


@dataclass
class Section:
    """All of it is plain text."""

    heading: str
    paragraphs: list[str]
    points: list[str] = field(default_factory=list)
    attachments: list[File] = field(default_factory=list)
    is_reminder: bool = False  # it only says that nothing came


def as_text(sections: list[Section]) -> str:
    blocks = []
    for section in sections:
        blocks += [section.heading, *section.paragraphs]
        blocks += ["\n".join(f"- {point}" for point in section.points)] if section.points else []
    return "\n\n".join(blocks) + "\n"


def as_html(sections: list[Section]) -> str:
    lines = [
        '<html><head><meta name="viewport" content="width=device-width"></head>',
        '<body style="font-family:sans-serif;max-width:36em;overflow-wrap:anywhere">',
    ]
    for section in sections:
        lines.append(f"<h3>{escape(section.heading)}</h3>")
        lines += [f"<p>{escape(paragraph)}</p>" for paragraph in section.paragraphs]
        if section.points:
            lines += ["<ul>", *(f"<li>{escape(point)}</li>" for point in section.points), "</ul>"]
    return "\n".join([*lines, "</body></html>"])
