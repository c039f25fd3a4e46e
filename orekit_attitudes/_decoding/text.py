"""The one place where a file's bytes become text: encoding, line ends, stray characters."""

import codecs
import math
import posixpath
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

from .._core.aliases import PathLike
from .._core.errors import warn
from .unpacking import Member, members_of

_HDF5 = b"\x89HDF\r\n\x1a\n"
_HEAD = 65536
# How programs and spreadsheets write a number that they do not have.
_NO_NUMBER = re.compile(r"|[+-]?nan|#?n/?a|null|none|\*+", re.IGNORECASE)
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Marks left inside by concatenation, the DOS end of file, and look-alikes from word processors.
_STRAYS = {"\ufeff": "", "\u200b": "", "\x1a": "", "\xa0": " ", "\u2212": "-"}


@dataclass(frozen=True)
class Text:
    """A file's content, with `\\n` line ends. A netCDF-4 file has `hdf5` and no `content`."""

    name: str
    content: str
    hdf5: bytes | None = None

    def lines(self, comments: tuple[str, ...] = ()) -> Iterator[tuple[int, str]]:
        """Number and stripped text of each line that is neither blank nor a comment."""
        for number, line in enumerate(self.content.split("\n"), 1):
            line = line.strip()
            if line and not line.startswith(comments):
                yield number, line

    @property
    def head(self) -> str:
        """The beginning, by which a format is recognised."""
        return self.content[:_HEAD].lstrip()

    def error(self, line: int | None, cause: str) -> ValueError:
        return ValueError(f"{self.name}{f', line {line}' if line else ''}: {cause}")

    def line_at(self, offset: int) -> int:
        """The number of the line that holds this character of `content`."""
        return self.content.count("\n", 0, offset) + 1

    def error_at_start(self, cause: str) -> ValueError:
        return self.error(self.line_at(len(self.content[:_HEAD]) - len(self.head)), cause)

    def error_at_end(self, cause: str) -> ValueError:
        return self.error(self.line_at(len(self.content.rstrip())), cause)

    def at_least(self, count: int, line: int, fields: list[str]) -> list[str]:
        """The first so many of a line's fields."""
        if len(fields) < count:
            raise self.error(line, f"truncated or damaged: expected {count} fields or more")
        return fields[:count]

    def numbers(self, line: int, fields: Iterable[str], missing: bool = False) -> list[float]:
        """The fields as finite numbers, or an error that quotes the first that is none.

        With `missing`, an empty field, NaN and their like give NaN.
        """
        values = []
        for field in fields:
            try:
                value = float(field)
            except ValueError:
                value = math.nan
            if not (math.isfinite(value) or (missing and _NO_NUMBER.fullmatch(field.strip()))):
                raise self.error(line, f"expected a number, found {field.strip()[:40]!r}")
            values.append(value)
        return values

    def check_last_number(self, separators: str = "", lone_is_cut: bool = True) -> None:
        """For rows of numbers: raise if the last has fewer decimals than those above it.

        Where those differ among themselves, so that nothing can be told, warn instead.
        """
        ending = self.content[-4000:].translate(dict.fromkeys(map(ord, separators), " "))
        *lines, last = (line.split() for line in ending.split("\n"))
        records = [fields for fields in lines[-8:] if len(fields) > 4 and fields[0][0].isdigit()]
        if len(last) <= 4 or not last[0][0].isdigit() or last[-1][-1] not in "0123456789.-+eE":
            return
        lengths = {_decimals(fields[-1]) for fields in records if len(fields) == len(last)}
        if not records and lone_is_cut:  # a lone record might be the start of a longer layout
            raise self.error_at_end("the file is truncated in the middle of a line")
        if len(lengths) != 1:
            self.warn_if_cut()
        elif _decimals(last[-1]) < lengths.pop():
            raise self.error_at_end("the file is truncated in the middle of a line")

    def warn_if_cut(self) -> None:
        """For numbers that may have any length: only a line end shows that the last is whole."""
        last = self.content[-200:].rpartition("\n")[2]
        if "#" not in last and (
            number := re.search(r"(?<![\w.])[-+]?[\d.]+([eE][-+]?\d*)?$", last)
        ):
            warn(
                f"{self.name}, line {self.line_at(len(self.content))}: the file stops at "
                f"{number[0]} with no line end, so that number may have been cut short"
            )


def _decimals(number: str) -> int:
    return len(number.replace(",", ".").partition(".")[2])


def read_texts(path: PathLike, wanted: Callable[[Text], object], what: str) -> list[Text]:
    """A plain or compressed file, whatever it holds, or the `wanted` files of an archive."""
    members = members_of(path)
    if len(members) == 1:
        return [_text_of(members[0])]
    texts, taken, others = [], set(), []
    for member in members:
        kind = posixpath.splitext(member.archived_as or "")[1].lower()
        if wanted(_beginning_of(member)):
            texts.append(_text_of(member))
            taken.add(kind)
        else:
            others.append((kind, member.name))
    if not texts:
        raise ValueError(f"{path}: the archive holds no {what}")
    # Headers and manifests travel with products, but a file named like the others is damaged.
    if suspects := [name for kind, name in others if kind in taken - {"", ".txt", ".xml"}]:
        warn(f"{suspects[0]} is no {what}, and is left out ({len(suspects)} such in the archive)")
    return texts


def read_text(path: PathLike, pattern: str, what: str) -> Text:
    """A plain or compressed file, or the one file of an archive with a line like `pattern`."""
    text, *others = read_texts(path, lambda each: re.search(pattern, each.head, re.I | re.M), what)
    if others:
        raise ValueError(f"{path}: the archive holds more than one {what}; unpack it")
    if text.hdf5:
        raise text.error(None, f"a netCDF file is no {what}")
    return text


def _beginning_of(member: Member) -> Text:
    if member.data.startswith(_HDF5):
        return Text(member.name, "", member.data)
    try:
        return Text(member.name, _decoded(member.name, member.data[: 4 * _HEAD]))
    except ValueError:
        return Text(member.name, "")


def _text_of(member: Member) -> Text:
    if member.data.startswith(_HDF5):
        return Text(member.name, "", member.data)
    if member.data[:4] in (b"CDF\x01", b"CDF\x02", b"CDF\x05"):
        raise ValueError(f"{member.name}: classic netCDF; convert it with 'nccopy -k nc4'")
    text = Text(member.name, _decoded(member.name, member.data))
    if (binary := text.content.find("\0")) >= 0:
        raise text.error(text.line_at(binary), "binary data where text is expected")
    if not text.head:
        raise text.error(None, "the file is empty")
    if text.head.startswith("<") and (entity := re.search("<!(ENTITY|DOCTYPE)", text.content)):
        line = text.line_at(entity.start())
        raise text.error(line, "XML with a document type or entity declarations is not accepted")
    return text


def _decoded(name: str, data: bytes) -> str:
    encoding = next((e for mark, e in _BYTE_ORDER_MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8" and b"\0" in data[:2]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        content = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            raise ValueError(f"{name}: {encoding} text truncated or damaged") from None
        # Numbers and keywords are ASCII in every code page, so only free text can suffer.
        content = data.decode("cp1252", errors="replace")
    for stray, replacement in _STRAYS.items():
        content = content.replace(stray, replacement)
    if "\r" in content:
        content = re.sub(r"\r+\n|\r", "\n", content)
    return content
