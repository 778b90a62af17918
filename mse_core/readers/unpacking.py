"""Undo compression, without ever holding more than the limit."""

import bz2
import gzip
import io
import lzma
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from mse_core.errors import InputError
from mse_core.readers import limits

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_DAMAGE = (OSError, EOFError, ValueError, RuntimeError, zlib.error, lzma.LZMAError)


def unpack(content: bytes, name: str) -> bytes:
    """The file inside a gzip, bzip2, xz or zip file. Anything else, workbooks too, is returned."""
    with _unpacking(name):
        if stream := decompressing(content):
            return _drain(stream, name)
        if content.startswith(_ZIP) and not is_workbook(content, name):
            return _only_member(zipfile.ZipFile(io.BytesIO(content)), name)
    return content


def decompressing(content: bytes) -> io.BufferedIOBase | None:
    """A stream of what is inside, if this is a gzip, bzip2 or xz file."""
    source = io.BytesIO(content)
    if content.startswith(b"\x1f\x8b"):
        return gzip.GzipFile(fileobj=source)
    if content.startswith(b"BZh") and content[4:10] == b"1AY&SY":
        return bz2.BZ2File(source)
    if content.startswith(b"\xfd7zXZ\x00"):
        return lzma.LZMAFile(source)
    return None


def is_workbook(content: bytes, name: str) -> bool:
    """Whether this is a spreadsheet's own format. An archive that declares too much is refused."""
    if not content.startswith(_ZIP):
        return content.startswith(_OLD_OFFICE)
    with _unpacking(name), zipfile.ZipFile(io.BytesIO(content)) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.MAX_UNPACKED_BYTES:
            raise _too_large(name)
        return not _WORKBOOK_PARTS.isdisjoint(archive.namelist())


def _only_member(archive: zipfile.ZipFile, name: str) -> bytes:
    members = [
        member
        for member in archive.infolist()
        if not member.is_dir() and not member.filename.startswith(("__MACOSX", "."))
    ]
    if len(members) != 1:
        raise InputError(
            f"{name} is an archive of {len(members)} files, not a workbook or a table. "
            "Unpack it and give one file."
        )
    if members[0].compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        # zipfile bounds what one read unpacks only for these two.
        raise InputError(f"{name} is zipped by an unusual method. Unpack it first.")
    with archive.open(members[0]) as member:
        return _drain(member, name)  # type: ignore[arg-type]


def _drain(stream: io.BufferedIOBase, name: str) -> bytes:
    unpacked = io.BytesIO()
    while block := stream.read(1 << 20):
        if unpacked.tell() + len(block) > limits.MAX_UNPACKED_BYTES:
            raise _too_large(name)
        unpacked.write(block)
    return unpacked.getvalue()


def _too_large(name: str) -> InputError:
    return limits.over(name, limits.MAX_UNPACKED_BYTES // 10**6, "MB when unpacked")


@contextmanager
def _unpacking(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (*_DAMAGE, zipfile.BadZipFile):
        raise InputError(
            f"{name} cannot be unpacked: it is damaged, cut off or locked by a password."
        ) from None
