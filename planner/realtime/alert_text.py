"""Choosing among the translations of an alert, and turning HTML into plain text."""

from __future__ import annotations

import re
from collections.abc import Iterable
from html.parser import HTMLParser
from typing import NamedTuple

LINE_TAGS = ("br", "div", "h1", "h2", "h3", "h4", "li", "p", "tr")
HIDDEN_TAGS = ("script", "style")

# The specification asks for plain text, but some sources send paragraphs of HTML unlabelled.
_PARAGRAPH_TAG = re.compile(r"</(p|div|li)>|<br\s*/?>", re.IGNORECASE)


class Translation(NamedTuple):
    text: str
    language: str  # such as "en-GB", or "en-html" for the same text with markup

    @property
    def subtags(self) -> list[str]:
        return re.split("[-_]", self.language.strip().lower())


def best_text(translations: Iterable[Translation]) -> str:
    """The English text, else the one with no language, else the first; always as plain text."""
    best = min((one for one in translations if one.text.strip()), key=_rank, default=None)
    if best is None:
        return ""
    is_html = "html" in best.subtags or _PARAGRAPH_TAG.search(best.text)
    return _plain_text(best.text) if is_html else best.text.strip()


def _rank(translation: Translation) -> tuple[int, bool]:
    subtags = translation.subtags
    return {"en": 0, "": 1}.get(subtags[0], 2), "html" in subtags


def _plain_text(html: str) -> str:
    parser = _TextCollector()
    parser.feed(html.replace("<![", "&lt;!["))  # the parser raises on a malformed marked section
    parser.close()
    lines = (" ".join(line.split()) for line in "".join(parser.parts).splitlines())
    return "\n".join(filter(None, lines))


class _TextCollector(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.parts: list[str] = []
        self._is_hidden = False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        self._is_hidden = tag in HIDDEN_TAGS
        self.parts.append("\n" if tag in LINE_TAGS else "")

    def handle_endtag(self, tag: str) -> None:
        self._is_hidden = False
        self.parts.append("\n" if tag in LINE_TAGS else "")

    def handle_data(self, data: str) -> None:
        if not self._is_hidden:
            self.parts.append(data)
