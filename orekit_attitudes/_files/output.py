"""What the attitude writers share: whole-or-nothing files and safe text."""

import gzip
import os
import re
import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO

from .._core.algebra import Floats
from .._core.aliases import PathLike


@dataclass(frozen=True)
class Layout:
    """What to write besides the series itself."""

    frame: str = "GCRF"
    time_scale: str = "UTC"
    object_name: str | None = None
    object_id: str | None = None
    notes: Sequence[str] = ()
    points: Mapping[str, Floats] = field(default_factory=dict)  # lever arms by name
    aem_version: int = 2
    aem_rates: bool = True
    quaternions_only: bool = False  # of measured attitude, which has no orbit


def suffix_of(path: PathLike) -> str:
    """What names the format, in lower case: `csv` of `a.CSV.gz`."""
    return Path(os.fspath(path).lower().removesuffix(".gz")).suffix[1:]


@contextmanager
def whole_file(path: PathLike | None) -> Iterator[IO[bytes]]:
    """A seekable file that reaches `path`, or standard output for None, only on success.

    A name that ends in `.gz` is compressed.
    """
    with _landing(path) as file:
        if path is None or not os.fspath(path).lower().endswith(".gz"):
            yield file
            return
        # Beside the output, since the system's temporary folder may be small.
        folder = Path(path).resolve().parent if isinstance(file.name, str) else None
        with tempfile.TemporaryFile(dir=folder) as spool:
            yield spool
            spool.seek(0)
            with gzip.GzipFile("", "wb", compresslevel=4, fileobj=file, mtime=0) as packed:
                shutil.copyfileobj(spool, packed, 1 << 20)


@contextmanager
def _landing(path: PathLike | None) -> Iterator[IO[bytes]]:
    if path is None or (os.path.exists(path) and not os.path.isfile(path)):
        with tempfile.TemporaryFile() as spool:
            yield spool
            spool.seek(0)
            if path is None:
                shutil.copyfileobj(spool, sys.stdout.buffer)
                sys.stdout.buffer.flush()
            else:  # a device or a pipe, which must not be replaced
                with open(path, "wb") as device:
                    shutil.copyfileobj(spool, device)
        return
    target = Path(path).resolve()
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        try:
            draft.touch(exist_ok=False)
        except OSError as error:
            raise OSError(error.errno, error.strerror, os.fspath(path)) from None
        if target.exists():
            shutil.copymode(target, draft)
        with open(draft, "wb") as file:
            yield file
        os.replace(draft, target)
    finally:
        draft.unlink(missing_ok=True)


def one_field(text: str) -> str:
    """Text that cannot end a line or a cell, nor open a quotation, a formula or a CCSDS unit."""
    return re.sub(r"[^A-Za-z0-9 ._:()+/-]", "_", text).strip()[:220] or "UNKNOWN"
