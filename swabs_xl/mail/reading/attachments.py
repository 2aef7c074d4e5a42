"""Find a message's workbooks and lists by their content: senders get types and names wrong."""

import re
import unicodedata
from dataclasses import dataclass, field
from email import message_from_bytes, policy
from email.message import Message

from pathvalidate import sanitize_filename

from swabs_xl.disk.files import File
from swabs_xl.domain.text.names import tidy
from swabs_xl.jobs import looks_like_workbook
from swabs_xl.mail.reading.archives import ArchiveError, Unpacker, is_archive

_DEEPEST_FORWARD = 10
_WORKBOOK_ENDING = re.compile(r"(?i)\.(?:xls[xmb]?|xlt[xm]|ods)$")
_LIST_ENDING = re.compile(r"(?i)\.(?:csv|tsv)$")
_UNKNOWN_ARCHIVE = re.compile(r"(?i)\.(?:rar|7z|t?gz|tar|msg)$")
_SEALED = re.compile(r"(?i)\.(?:p7m|rpmsg|pgp|gpg)$")
_SEALED_TYPES = ("application/pkcs7-mime", "application/x-pkcs7-mime", "multipart/encrypted")
_WHY_SEALED = (
    "it is encrypted or sealed, by S/MIME, PGP or a sensitivity label. Turn off Encrypt and Sign "
    "for this email"
)
_HEADER_LINE = re.compile(rb"(?im)^(?:mime-version|content-type):")
_APPLE_DOUBLE = b"\x00\x05\x16\x07"
_LARGEST_OWNER_FILE = 1000  # Excel's ~$NAME, which lies beside an open workbook


@dataclass
class Enclosures:
    workbooks: list[File] = field(default_factory=list)
    csv_files: list[File] = field(default_factory=list)
    notes: list[File] = field(default_factory=list)  # text files
    unopened: list[tuple[str, str]] = field(default_factory=list)  # a name, and why


def enclosures_of(message: Message) -> Enclosures:
    search = _Search()
    search.walk(message, 0, 0)
    return search.found


class _Search:
    def __init__(self) -> None:
        self.found, self._unpacker = Enclosures(), Unpacker()
        self._seen: set[bytes] = set()

    def walk(self, part: Message, forwards: int, archives: int) -> None:
        if forwards > _DEEPEST_FORWARD:
            return
        is_forward = part.get_content_maintype() == "message"
        encoding = str(part.get("Content-Transfer-Encoding", "")).strip().lower()
        if part.get_content_type() in _SEALED_TYPES:
            name = _shown_name(part.get_filename() or "The email")
            self.found.unopened.append((name, _WHY_SEALED))
        elif is_forward and encoding in ("base64", "quoted-printable"):  # against the standard
            name = _shown_name(part.get_filename() or "The forwarded email")
            self.found.unopened.append((name, "your mail program has encoded it"))
        elif part.is_multipart():
            for inner in part.get_payload():
                if isinstance(inner, Message):
                    self.walk(inner, forwards + is_forward, archives)
        elif isinstance(content := part.get_payload(decode=True), bytes):
            unnamed = "list.csv" if part.get_content_type() == "text/csv" else ""
            self._sort(part.get_filename() or unnamed, content, forwards, archives)

    def _sort(self, given_name: str, content: bytes, forwards: int, archives: int) -> None:
        name = _shown_name(given_name)
        is_owner_file = name.startswith("~$") and len(content) < _LARGEST_OWNER_FILE
        if content.startswith(_APPLE_DOUBLE) or is_owner_file or content in self._seen:
            return
        self._seen.update(filter(None, [content]))
        if _SEALED.search(name):
            self.found.unopened.append((name, _WHY_SEALED))
        elif is_archive(content, name):
            try:
                for member in self._unpacker.members(content, archives):
                    self._sort(*member, forwards, archives + 1)
            except ArchiveError as error:
                self.found.unopened.append((name, str(error)))
        elif looks_like_workbook(content) or _WORKBOOK_ENDING.search(name):
            self.found.workbooks.append(File(name, content))
        elif _LIST_ENDING.search(name):
            self.found.csv_files.append(File(name, content))
        elif _UNKNOWN_ARCHIVE.search(name):
            self.found.unopened.append((name, "of packed files only .zip can be read"))
        elif _HEADER_LINE.search(content[:50_000]):  # a saved message, sent as a plain file
            self.walk(message_from_bytes(content, policy=policy.default), forwards + 1, archives)
        elif name.lower().endswith(".txt"):
            self.found.notes.append(File(name, content))


def _shown_name(given: str) -> str:
    given = unicodedata.normalize("NFC", given.encode(errors="replace").decode())
    name = tidy(re.split(r"[/\\]", given)[-1])[-100:]
    return sanitize_filename(name, "_").strip(". ") or "workbook"
