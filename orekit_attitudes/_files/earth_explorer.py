"""What ESA's Earth Explorer files of orbit and of attitude share: a header, and records."""

from collections.abc import Sequence
from typing import NamedTuple

from .._core.errors import warn
from .._decoding.text import Text
from .xml_groups import Group, Leaf, groups_of


class Product(NamedTuple):
    text: Text
    header: dict[str, Leaf]
    records: list[Group]

    def choice(self, key: str, choices: Sequence[str], default: str | None = None) -> str:
        """The value of a header's element, in upper case. Without a default, it must be there."""
        leaf = self.header.get(key)
        if (value := leaf.value.upper() if leaf else default) is None:
            raise self.text.error(None, f"the Earth Explorer file has no {key}")
        if leaf and value not in choices:
            cause = f"{key} {leaf.value!r} is not one of {', '.join(choices)}"
            raise self.text.error(leaf.line, cause)
        return value

    def values(self, record: Group, names: Sequence[str]) -> list[str]:
        found = {leaf.name: leaf.value for leaf in record.leaves}
        if missing := [name for name in names if name not in found]:
            raise self.text.error(record.line, f"the {record.name} has no {missing[0]}")
        return [found[name] for name in names]

    @property
    def satellite(self) -> dict[str, tuple[()]]:
        return {self.header["Mission"].value if "Mission" in self.header else "unnamed": ()}


def product_of(text: Text, list_name: str, record_name: str, what: str) -> Product:
    """`what` names the records in messages."""
    outside, *groups = groups_of(text, (list_name, record_name))
    if not (records := [group for group in groups if group.name == record_name]):
        raise text.error(None, f"the Earth Explorer file holds no {what} ({record_name})")
    if (count := groups[0].attributes.get("count", "")).isdigit() and int(count) > len(records):
        warn(f"{text.name}: {count} {what} are announced, but {len(records)} follow")
    return Product(text, {leaf.name: leaf for leaf in outside.leaves if leaf.value}, records)
