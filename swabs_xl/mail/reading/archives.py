"""Unpack zip files and Outlook's winmail.dat, within limits that hold for a whole message."""

import io
import logging
import struct
import zipfile
from contextlib import suppress

from tnefparse import TNEF

MOST_BYTES, MOST_MEMBERS, DEEPEST = 100 * 2**20, 200, 3

_ZIP, _ZIP_ENTRY, _TNEF = b"PK\x03\x04", b"PK\x01\x02", b"\x78\x9f\x3e\x22"
_DOCUMENT_PARTS = {"[Content_Types].xml", "mimetype", "xl/workbook.xml"}
_MOST_RAW_ENTRIES = 20_000  # with those of the workbooks inside; listing more takes too long
_MOST_ATTRIBUTES, _MOST_EMBEDDED = 2000, 5  # tnefparse copies the file's rest for each
_IS_ENCRYPTED = 0x1
_TOO_MANY = f"it holds over {MOST_MEMBERS} files"

logging.getLogger("tnefparse").setLevel(logging.CRITICAL)

PackedFile = tuple[str, bytes]


class ArchiveError(Exception):
    """Its message follows "It was not opened, because"."""


def is_archive(content: bytes, name: str) -> bool:
    """A workbook is a zip file too, and so is a Word document."""
    if content.startswith(_ZIP) and content.count(_ZIP_ENTRY) <= _MOST_RAW_ENTRIES:
        with suppress(Exception), zipfile.ZipFile(io.BytesIO(content)) as archive:
            return not _DOCUMENT_PARTS.intersection(archive.namelist())
    return content.startswith(_TNEF) or name.lower().endswith(".zip")


class Unpacker:
    def __init__(self) -> None:
        self._bytes = self._members = 0

    def members(self, content: bytes, depth: int) -> list[PackedFile]:
        """`depth` archives lie around this one."""
        if depth >= DEEPEST:
            raise ArchiveError(f"it is packed over {DEEPEST} levels deep")
        try:
            return self._of_tnef(content) if content.startswith(_TNEF) else self._of_zip(content)
        except ArchiveError:
            raise
        except Exception as error:  # each library has its own, and many
            raise ArchiveError("it is damaged") from error

    def _admit(self, sizes: list[int]) -> None:
        if self._members + len(sizes) > MOST_MEMBERS:
            raise ArchiveError(_TOO_MANY)
        if self._bytes + sum(sizes) > MOST_BYTES:
            raise ArchiveError(f"it unpacks to over {MOST_BYTES // 2**20} MB")
        self._members, self._bytes = self._members + len(sizes), self._bytes + sum(sizes)

    def _of_zip(self, content: bytes) -> list[PackedFile]:
        if content.count(_ZIP_ENTRY) > _MOST_RAW_ENTRIES:
            raise ArchiveError(_TOO_MANY)
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            self._admit([entry.file_size for entry in entries])
            members = []
            for entry in entries:
                if entry.flag_bits & _IS_ENCRYPTED:
                    raise ArchiveError("it has a password")
                # Only these two can be stopped at the size that the entry claims.
                if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise ArchiveError("it is packed in an unusual way")
                with archive.open(entry) as member:
                    members.append((entry.filename, member.read(entry.file_size + 1)))
            return members

    def _of_tnef(self, content: bytes) -> list[PackedFile]:
        offset = 6
        for _ in range(_MOST_ATTRIBUTES):
            if offset + 9 <= len(content):  # a level, an ID, a length, the value and a checksum
                offset += 11 + struct.unpack_from("<I", content, offset + 5)[0]
        if offset + 9 <= len(content):
            raise ArchiveError(_TOO_MANY)
        if content.count(_TNEF) > _MOST_EMBEDDED:
            raise ArchiveError(f"it holds over {_MOST_EMBEDDED - 1} other emails")
        files = TNEF(content, do_checksum=False).attachments
        self._admit([len(file.data) for file in files])
        members = []
        for file in files:
            try:
                name = file.long_filename()
            except UnicodeDecodeError as error:
                name = error.object.decode(file.codepage or "cp1252", "replace")
            members.append((str(name), file.data))
        return members
