"""XML as a flat list of the elements that a format cares about, each with its leaves."""

from collections.abc import Container
from typing import NamedTuple
from xml.parsers import expat

from .._decoding.text import Text


class Leaf(NamedTuple):
    name: str
    value: str
    line: int
    unit: str | None = None


class Group(NamedTuple):
    name: str
    line: int
    attributes: dict[str, str]
    leaves: list[Leaf]  # at any depth, but in no other group


def groups_of(text: Text, names: Container[str]) -> list[Group]:
    """In the order in which they open. The first holds the leaves outside all others."""
    content = text.content.lstrip()
    skipped = text.line_at(len(text.content) - len(content)) - 1
    parser = expat.ParserCreate()
    groups = [Group("", 1, {}, [])]
    open_groups = groups[:]
    characters: list[str] = []
    leaf: Leaf | None = None

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal leaf
        name, line = tag.rpartition(":")[2], parser.CurrentLineNumber + skipped
        characters.clear()
        unit = attributes.get("unit") or attributes.get("units")
        leaf = Leaf(attributes.get("angle", name), "", line, unit)  # AEM 1 names its angles so
        if name in names:
            groups.append(Group(name, line, attributes, []))
            open_groups.append(groups[-1])

    def end(tag: str) -> None:
        nonlocal leaf
        if tag.rpartition(":")[2] in names:
            open_groups.pop()
        elif leaf:
            open_groups[-1].leaves.append(leaf._replace(value="".join(characters).strip()))
        leaf = None

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = characters.append
    try:
        parser.Parse(content, True)
    except expat.ExpatError as error:
        cause = f"the XML is truncated or damaged ({expat.ErrorString(error.code)})"
        raise text.error(error.lineno + skipped, cause) from None
    return groups
