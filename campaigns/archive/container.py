"""The ZIP file: its manifest, checksums and limits, and JSON lists with one row a line."""

import hashlib
import json
import math
import struct
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import IO, Any, cast

from campaigns.formats import FormatError
from campaigns.formats.limits import MEGABYTE

FORMAT, VERSION = "feldbuch-archive", 1
MANIFEST, SEAL = "manifest.json", "manifest.sha256"

LARGEST_ARCHIVE = 4000 * MEGABYTE
LARGEST_UNPACKED = 20_000 * MEGABYTE
LARGEST_ROW = 200 * MEGABYTE
# Both of the ZIP's directory and of the manifest.
LARGEST_INDEX = 20 * MEGABYTE
MOST_ENTRIES, DEEPEST = 50_000, 32

Row = dict[str, Any]
# What zipfile raises on one kind of damage or another.
DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, OSError, RuntimeError, ValueError)


def _require_limits(size: int, entries: list[zipfile.ZipInfo]) -> None:
    if size > LARGEST_ARCHIVE:
        raise FormatError(f"The archive is larger than {LARGEST_ARCHIVE // MEGABYTE} MB.")
    if len(entries) > MOST_ENTRIES:
        raise FormatError(f"The archive has more than {MOST_ENTRIES} entries.")
    if sum(entry.file_size for entry in entries) > LARGEST_UNPACKED:
        raise FormatError(f"Unpacked, the archive is over {LARGEST_UNPACKED // MEGABYTE} MB.")


def _require_short(name: str, line: bytes | bytearray) -> None:
    if len(line) > LARGEST_ROW:
        raise FormatError(f"A row of {name} is larger than {LARGEST_ROW // MEGABYTE} MB.")


def _lines(name: str, rows: Iterable[Row]) -> Iterator[bytes]:
    separator = b"[\n"
    for row in rows:
        line = json.dumps(row, ensure_ascii=False, allow_nan=False).encode()
        _require_short(name, line + b",\n")
        yield separator + line
        separator = b",\n"
    yield b"\n]\n"


class Writer:
    def __init__(self, packed: zipfile.ZipFile) -> None:
        self.zip = packed
        self.checksums: dict[str, str] = {}

    def add(self, name: str, content: Iterable[bytes]) -> None:
        digest = hashlib.sha256()
        with self.zip.open(name, "w", force_zip64=True) as entry:
            for data in content:
                digest.update(data)
                entry.write(data)
        self.checksums[name] = digest.hexdigest()

    def add_rows(self, name: str, rows: Iterator[Row]) -> None:
        """Leave out an empty table, so that a reader needs only the methods that were used."""
        if (first := next(rows, None)) is not None:
            self.add(name, _lines(name, chain([first], rows)))


@contextmanager
def writing(target: IO[bytes], facts: Row) -> Iterator[Writer]:
    """Write an archive, and refuse one that could not be read again."""
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as packed:
        writer = Writer(packed)
        yield writer
        manifest = {"format": FORMAT, "version": VERSION, **facts, "sha256": writer.checksums}
        writer.add(MANIFEST, [json.dumps(manifest, ensure_ascii=False, indent=1).encode()])
        writer.add(SEAL, [f"{writer.checksums[MANIFEST]}  {MANIFEST}\n".encode()])
    _require_limits(target.tell(), packed.infolist())


def _require_storable(value: Any, depth: int = 0) -> None:
    """Refuse what JSON can spell, but one of the databases cannot hold."""
    if isinstance(value, str):
        if b"\0" in value.encode():
            raise ValueError("a text has a NUL character")
    elif isinstance(value, float):
        if not math.isfinite(value):
            raise ValueError("a number is not finite")
    elif isinstance(value, list | dict):
        if depth >= DEEPEST:
            raise RecursionError
        for item in value if isinstance(value, list) else (*value, *value.values()):
            _require_storable(item, depth + 1)


def _parse(data: bytes, where: str) -> Row:
    try:
        _require_storable(document := json.loads(data.decode()))
    except RecursionError:
        raise FormatError(f"{where} is nested more than {DEEPEST} deep.") from None
    except ValueError as error:
        raise FormatError(f"{where} is not valid JSON: {error}.") from None
    if not isinstance(document, dict):
        raise FormatError(f"{where} is not a JSON object.")
    return document


@contextmanager
def _unpacking(what: str) -> Iterator[None]:
    try:
        yield
    except FormatError:
        raise
    except (*DAMAGE, OverflowError) as error:
        raise FormatError(f"{what} is damaged, cut short or no ZIP ({error}).") from None


class _ShortReads:
    """Stops zipfile before it takes in a huge directory, which it does with one read."""

    def __init__(self, file: IO[bytes]) -> None:
        self.file = file

    def __getattr__(self, name: str) -> Any:
        return getattr(self.file, name)

    def read(self, size: int = -1) -> bytes:
        if size > LARGEST_INDEX:
            raise FormatError(f"The archive's directory is over {LARGEST_INDEX // MEGABYTE} MB.")
        return self.file.read(size)


class Reader:
    """An archive whose limits, version and checksums have been found in order."""

    def __init__(self, file: IO[bytes]) -> None:
        _require_limits(size := file.seek(0, 2), [])
        with _unpacking("The file"):
            self.zip = zipfile.ZipFile(cast(IO[bytes], _ShortReads(file)))
        entries = self.zip.infolist()
        _require_limits(size, entries)
        if any(e.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for e in entries):
            raise FormatError("The archive is packed by another method than deflate.")
        names = [entry.filename for entry in entries if not entry.filename.endswith("/")]
        if len(set(names)) < len(names):
            raise FormatError("The archive has two entries of one name.")
        self.manifest = self._manifest(names)
        self.checksums: dict[str, str] = self.manifest["sha256"]
        if odd := sorted(self.checksums.keys() ^ (set(names) - {MANIFEST, SEAL})):
            fault = "is not in the manifest" if odd[0] in names else "is missing"
            raise FormatError(f"The archive was changed: {odd[0]} {fault}.")
        for name, checksum in self.checksums.items():
            self._verify(name, checksum)

    def _manifest(self, names: list[str]) -> Row:
        if MANIFEST not in names:
            raise FormatError(f"This is no campaign archive: it has no {MANIFEST}.")
        if self.size_of(MANIFEST) > LARGEST_INDEX:
            raise FormatError(f"{MANIFEST} is larger than {LARGEST_INDEX // MEGABYTE} MB.")
        manifest = _parse(b"".join(self.content(MANIFEST)), MANIFEST)
        version = manifest.get("version")
        if manifest.get("format") != FORMAT or type(version) is not int or version < 1:
            raise FormatError(f"This is no campaign archive: {MANIFEST} names another format.")
        if version > VERSION:
            raise FormatError(
                f"The archive has version {version} of the format, and this Feldbuch reads up to "
                f"version {VERSION}. Update Feldbuch."
            )
        if SEAL not in names or not isinstance(manifest.get("sha256"), dict):
            raise FormatError("The archive was changed: its checksums are missing.")
        self._verify(MANIFEST, next(self.content(SEAL), b"")[:64].decode("latin-1"))
        return manifest

    def _verify(self, name: str, checksum: str) -> None:
        digest = hashlib.sha256()
        for data in self.content(name):
            digest.update(data)
        if digest.hexdigest() != checksum:
            raise FormatError(f"The archive was changed: {name} does not match its checksum.")

    def size_of(self, name: str) -> int:
        return self.zip.getinfo(name).file_size

    def content(self, name: str, part_bytes: int = MEGABYTE) -> Iterator[bytes]:
        with _unpacking(name), self.zip.open(name) as entry:
            yield from iter(lambda: entry.read(part_bytes), b"")

    def _lines(self, name: str) -> Iterator[bytes]:
        line = bytearray()
        for data in self.content(name):
            for piece in data.splitlines(keepends=True):
                line += piece
                _require_short(name, line)
                if piece.endswith(b"\n"):
                    yield bytes(line).strip()
                    line.clear()
        if line:
            yield bytes(line).strip()

    def rows(self, name: str) -> Iterator[tuple[str, int, Row]]:
        """Return each row with its place and size. A table that is not there is empty."""
        if name not in self.checksums:
            return
        lines = self._lines(name)
        if next(lines, b"") == b"[":
            for number, line in enumerate(lines, 2):
                if line == b"]":
                    if next(lines, None) is None:
                        return
                    break
                where = f"{name}, line {number}"
                yield where, len(line), _parse(line.removesuffix(b","), where)
        raise FormatError(f"{name} is not a JSON list with one row a line.")
