"""Rewriting the answers of the Overpass API that osmium cannot read, as OSM XML.

These are JSON, and XML with the geometry of relation members, with centres or with counts.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

_TYPES = ("node", "way", "relation")


class IncompleteAnswer(Exception):
    """The server gave up part of the way, and says so in a remark."""


def check_remark(remark: str) -> None:
    if "error" in remark:
        raise IncompleteAnswer(remark.strip())


def rewrite(source: IO[bytes], is_json: bool, target: Path) -> None:
    with target.open("w", encoding="utf-8") as file:
        file.write('<osm version="0.6">')
        for element in _from_json(source) if is_json else _from_xml(source):
            for plain in _plain_elements(element):
                file.write(ElementTree.tostring(plain, encoding="unicode"))
        file.write("</osm>")


def _plain_elements(element: Element) -> Iterator[Element]:
    """A member that carries its geometry becomes a way of its own, whose nodes have no ids."""
    for member in element.findall("member"):
        if member.get("type") == "way" and len(member):
            way = Element("way", id=member.attrib["ref"])
            way.extend(member.findall("nd"))
            yield way
        del member[:]
    element[:] = [child for child in element if child.tag in ("tag", "nd", "member")]
    yield element


def _from_xml(source: IO[bytes]) -> Iterator[Element]:
    events = ElementTree.iterparse(source, ("start", "end"))
    _, root = next(events)
    for event, element in events:
        if event == "end" and element.tag in _TYPES:
            yield element
            root.clear()


def _from_json(source: IO[bytes]) -> Iterator[Element]:
    answer = json.load(source)
    check_remark(answer.get("remark", ""))
    for record in answer["elements"]:
        if record["type"] in _TYPES:
            element = Element(record["type"], _attributes(record, "id", "lat", "lon"))
            _add_nodes(element, record)
            for member in record.get("members", ()):
                attributes = _attributes(member, "type", "ref", "role")
                _add_nodes(SubElement(element, "member", attributes), member)
            for key, value in record.get("tags", {}).items():
                SubElement(element, "tag", k=key, v=str(value))
            yield element


def _add_nodes(element: Element, record: dict[str, Any]) -> None:
    ids, positions = record.get("nodes", []), record.get("geometry", [])
    for i in range(max(len(ids), len(positions))):
        # A position outside the bounding box of the query is null.
        position = _attributes(positions[i] or {}, "lat", "lon") if positions else {}
        SubElement(element, "nd", position, ref=str(ids[i] if ids else 0))


def _attributes(record: dict[str, Any], *names: str) -> dict[str, str]:
    return {name: str(record[name]) for name in names if name in record}
