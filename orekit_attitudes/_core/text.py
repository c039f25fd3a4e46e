"""The one place where a user's file becomes text: compression, archives, encoding, line ends."""

import codecs
import gzip
import io
import math
import os
import re
import tarfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, TypeAlias

from uncompresspy import LZWFile

PathLike: TypeAlias = str | os.PathLike[str]

MAX_BYTES = 1 << 30

# Not ncompress: its C++ streams crash a process that has loaded a JVM.
_UNPACKERS: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"\x1f\x9d": partial(LZWFile, warn_truncation=False),  # the parsers name the line
}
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
    """A file's content, with `\\n` line ends."""

    name: str
    content: str

    def lines(self, comments: tuple[str, ...] = ()) -> Iterator[tuple[int, str]]:
        """Number and stripped text of each line that is neither blank nor a comment."""
        for number, line in enumerate(self.content.split("\n"), 1):
            line = line.strip()
            if line and not line.startswith(comments):
                yield number, line

    @property
    def head(self) -> str:
        """The beginning, by which a format is recognised."""
        return self.content[:65536].lstrip()

    def error(self, line: int | None, cause: str) -> ValueError:
        return ValueError(f"{self.name}{f', line {line}' if line else ''}: {cause}")

    def line_at(self, offset: int) -> int:
        """The number of the line that holds this character of `content`."""
        return self.content.count("\n", 0, offset) + 1

    def error_at_end(self, cause: str) -> ValueError:
        return self.error(self.line_at(len(self.content.rstrip())), cause)

    def numbers(self, line: int, fields: Iterable[str]) -> list[float]:
        """The fields as finite numbers, or an error that quotes the first that is none."""
        values = []
        for field in fields:
            try:
                values.append(float(field))
            except ValueError:
                values.append(math.nan)
            if not math.isfinite(values[-1]):
                raise self.error(line, f"expected a number, found {field.strip()[:40]!r}")
        return values


def paths_of(files: PathLike | Iterable[PathLike]) -> list[PathLike]:
    paths = [files] if isinstance(files, str | os.PathLike) else list(files)
    if not paths:
        raise ValueError("no file was given")
    return paths


def read_text(path: PathLike) -> Text:
    """A plain, gzip or Unix-compressed file, or the one `.DBL` file of a tar archive."""
    name = os.fspath(path)
    data = _decompressed(name)
    if data[257:262] == b"ustar":
        name, data = _data_block(name, data)
    text = Text(name, _decoded(name, data))
    if (binary := text.content.find("\0")) >= 0:
        raise text.error(text.line_at(binary), "binary data where text is expected")
    if not text.head:
        raise text.error(None, "the file is empty")
    if text.head.startswith("<") and (entity := re.search("<!(ENTITY|DOCTYPE)", text.content)):
        line = text.line_at(entity.start())
        raise text.error(line, "XML with a document type or entity declarations is not accepted")
    return text


def _too_large(name: str) -> ValueError:
    return ValueError(f"{name}: more than {MAX_BYTES >> 20} MiB of content, the limit; split it")


def _decompressed(name: str) -> bytes:
    if os.path.getsize(name) > MAX_BYTES:
        raise _too_large(name)
    with open(name, "rb") as file:
        data = file.read(MAX_BYTES + 1) if not file.seekable() else file.read()
    if data.startswith(b"PK\x03\x04"):
        raise ValueError(f"{name}: a zip archive or a workbook; unpack it or save it as text")
    if unpack := _UNPACKERS.get(data[:2]):
        buffer = io.BytesIO()
        try:
            stream = unpack(io.BytesIO(data))
            while buffer.tell() <= MAX_BYTES and (block := stream.read(1 << 20)):
                buffer.write(block)
        except (EOFError, gzip.BadGzipFile, zlib.error, ValueError) as error:
            raise ValueError(f"{name}: compressed data truncated or damaged ({error})") from None
        data = buffer.getvalue()
    if len(data) > MAX_BYTES:
        raise _too_large(name)
    return data


def _data_block(name: str, data: bytes) -> tuple[str, bytes]:
    try:
        with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as archive:
            blocks = [
                member
                for member in archive
                if member.isfile()
                and member.name.upper().endswith(".DBL")
                and not os.path.basename(member.name).startswith("._")  # macOS metadata
            ]
            if len(blocks) != 1:
                raise ValueError(f"{name}: the archive holds {len(blocks)} .DBL files, not one")
            if blocks[0].size > MAX_BYTES:
                raise _too_large(name)
            stream = archive.extractfile(blocks[0])
            assert stream is not None
            return f"{name} ({blocks[0].name})", stream.read()
    except tarfile.TarError as error:
        raise ValueError(f"{name}: archive truncated or damaged ({error})") from None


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
