"""From a path to the files in it: compression and archives, in memory and under one size limit."""

import bz2
import gzip
import io
import lzma
import os
import posixpath
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import IO, Any, NamedTuple, TypeAlias

from uncompresspy import LZWFile

from .._core.aliases import PathLike

MAX_BYTES = 1 << 30
_MAX_DEPTH = 5  # a .Z in a .tar.gz in a .zip is four deep

# Not ncompress: its C++ streams crash a process that has loaded a JVM.
_DECOMPRESSORS: dict[bytes, Any] = {
    b"\x1f\x8b": gzip.open,
    b"\x1f\x9d": partial(LZWFile, warn_truncation=False),  # the parsers name the line
    b"BZh": bz2.open,
    b"\xfd7zXZ": lzma.open,
}
_DAMAGE = (
    *(EOFError, OSError, ValueError, RuntimeError),
    *(zlib.error, lzma.LZMAError, tarfile.TarError, zipfile.BadZipFile),
)


class Member(NamedTuple):
    """A file's bytes, and its name in messages."""

    name: str
    data: bytes
    archived_as: str | None = None


class _RefusalError(ValueError):
    """Ours, which must not be taken for a library's complaint about damage."""


def paths_of(files: PathLike | Iterable[PathLike]) -> list[PathLike]:
    paths = [files] if isinstance(files, str | os.PathLike) else list(files)
    if not paths:
        raise ValueError("no file was given")
    return paths


def check_size(name: str, size: int) -> None:
    if size > MAX_BYTES:
        limit = f"more than {MAX_BYTES >> 20} MiB of content, the limit"
        raise _RefusalError(f"{name}: {limit}; split it")


def members_of(path: PathLike) -> list[Member]:
    """The file itself, decompressed, or each file of an archive."""
    name = os.fspath(path)
    check_size(name, os.path.getsize(name))
    with open(name, "rb") as file:
        data = file.read() if file.seekable() else file.read(MAX_BYTES + 1)
    check_size(name, len(data))
    return _Unpacker(name).unpack(Member(name, data), 0)


class _Unpacker:
    def __init__(self, name: str) -> None:
        self._name = name
        self._unpacked = [0] * _MAX_DEPTH  # bytes, at each depth

    def unpack(self, member: Member, depth: int) -> list[Member]:
        if (opener := _opener(member.data)) is None:
            return [member]
        if depth == _MAX_DEPTH:
            raise _RefusalError(f"{self._name}: archives are nested too deeply; unpack it")
        inner = []
        try:
            for entry, stream in opener(io.BytesIO(member.data)):
                name = member.name if entry is None else f"{self._name} ({entry})"
                inner.append(Member(name, self._read(stream, depth), entry or member.archived_as))
        except _RefusalError as error:
            raise ValueError(
                f"{self._name}: {str(error).removeprefix(self._name + ': ')}"
            ) from None
        except _DAMAGE as error:
            cause = f"compressed or archived data truncated or damaged ({error})"
            raise ValueError(f"{member.name}: {cause}") from None
        return [found for each in inner for found in self.unpack(each, depth + 1)]

    def _read(self, stream: IO[bytes], depth: int) -> bytes:
        buffer = io.BytesIO()
        while block := stream.read(1 << 20):
            self._unpacked[depth] += buffer.write(block)
            check_size(self._name, self._unpacked[depth])
        return buffer.getvalue()


_Entries: TypeAlias = Iterator[tuple[str | None, IO[bytes]]]


def _opener(data: bytes) -> Callable[[IO[bytes]], _Entries] | None:
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zip_entries
    if data[257:262] == b"ustar":
        return _tar_entries
    for magic, decompress in _DECOMPRESSORS.items():
        if data.startswith(magic):
            return lambda file: iter([(None, decompress(file))])
    return None


def _zip_entries(file: IO[bytes]) -> _Entries:
    with zipfile.ZipFile(file) as archive:
        if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
            raise _RefusalError("a workbook or a document; save it as text")
        for entry in archive.infolist():
            if entry.flag_bits & 1:
                raise _RefusalError("the archive is encrypted; unpack it")
            if not entry.is_dir() and not _is_litter(entry.filename):
                yield entry.filename, archive.open(entry)


def _tar_entries(file: IO[bytes]) -> _Entries:
    with tarfile.open(fileobj=file, mode="r:") as archive:
        for entry in archive:
            stream = archive.extractfile(entry) if entry.isfile() else None
            if stream and not _is_litter(entry.name):
                yield entry.name, stream


def _is_litter(name: str) -> bool:
    """What macOS adds to an archive."""
    return posixpath.basename(name).startswith(("._", ".DS_Store"))


def short_names(paths: Sequence[PathLike]) -> str:
    """For a description, like "a.sp3 and 2 more"."""
    return os.path.basename(paths[0]) + (f" and {len(paths) - 1} more" if len(paths) > 1 else "")
