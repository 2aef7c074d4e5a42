"""The IMAP folder: which of its messages are due an answer."""

import logging
from contextlib import suppress
from dataclasses import dataclass
from email.message import Message
from typing import Any

from swabs_xl.mail import headers, servers
from swabs_xl.mail.config import Config
from swabs_xl.mail.ledger import Ledger
from swabs_xl.mail.screening import reason_to_ignore

log = logging.getLogger("swabs_xl.mailbox")

_HEADER_BYTES = 200_000
_OWN_HEADERS = ("Message-ID", "From", "Date", "Subject", "Content-Type")


@dataclass(frozen=True)
class Incoming:
    uid: int
    size: int
    headers: Message
    sender: str
    key: str  # from its content, since a server may number its messages afresh


class Inbox:
    def __init__(self, config: Config, ledger: Ledger) -> None:
        self._config, self._ledger = config, ledger
        self._settled: set[tuple[int, int]] = set()  # only saves fetching their headers again
        self._validity = 0

    def due(self) -> tuple[list[Incoming], dict[str, str]]:
        """Also gives what could not be looked at, and why."""
        due: list[Incoming] = []
        unread: dict[str, str] = {}
        seen: set[tuple[int, int]] = set()
        try:
            while not self._read_on(seen, due, unread):
                pass  # a failed FETCH may have cost the connection
        except servers.LoginRefusedError:
            raise
        except servers.CONNECTION_ERRORS as error:
            unread["The folder"] = f"it cannot be read: {error}"
        return due, unread

    def _read_on(
        self, seen: set[tuple[int, int]], due: list[Incoming], unread: dict[str, str]
    ) -> bool:
        """On one connection. Gives whether it came to the end."""
        with servers.open_folder(self._config.imap, self._config.folder) as (client, validity):
            if seen and validity != self._validity:
                raise ConnectionError("the server has renumbered its messages")
            self._validity = validity
            for uid in sorted(client.search("UNDELETED")):
                if (validity, uid) in self._settled or (validity, uid) in seen:
                    continue
                seen.add((validity, uid))
                try:
                    message = self._screened(client, uid)
                except servers.CONNECTION_ERRORS as error:
                    unread[f"Message {uid}"] = f"it cannot be fetched: {error}"
                    return False
                if message and not self._ledger.entry(message.key, message.sender).closed_at:
                    due.append(message)
                else:
                    self._settled.add((validity, uid))
        return True

    def _screened(self, client: Any, uid: int) -> Incoming | None:
        items = ["RFC822.SIZE", f"BODY.PEEK[HEADER]<0.{_HEADER_BYTES}>"]
        fetched = client.fetch([uid], items).get(uid, {})
        data, size = _body(fetched), fetched.get(b"RFC822.SIZE")
        if size is None or (size and not data):
            raise ConnectionError("the server gave nothing")
        try:
            parsed = headers.parse_headers(data)
            reason = reason_to_ignore(parsed, self._config)
        except Exception:  # one message must not stop the rest
            reason = "its headers cannot be read"
        if reason or len(data) >= _HEADER_BYTES:
            log.info("Message %d gets no answer: %s.", uid, reason or "its headers are too long")
            return None
        sender = headers.sole_address(parsed, "From") or ""
        # A letter that is delivered twice differs only in what servers add. Without an ID, two
        # letters can have the very same headers.
        own = [headers.values(parsed, name) for name in _OWN_HEADERS]
        identity = repr(own if own[0] else (self._validity, uid, data)).encode()
        key = self._ledger.key_for(identity, data, size, sender)
        return Incoming(uid, size, parsed, sender, key)

    def fetch(self, message: Incoming) -> bytes:
        # A connection of its own: a server may drop one that idles through a solve.
        with servers.open_folder(self._config.imap, self._config.folder) as (client, validity):
            if validity != self._validity:
                raise ConnectionError("the server has renumbered its messages")
            item = f"BODY.PEEK[]<0.{self._config.limits.message_bytes + 2**20}>"
            content = _body(client.fetch([message.uid], [item]).get(message.uid, {}))
        if not content:
            raise ConnectionError("the message has been moved")
        return content

    def flag(self, message: Incoming, flag: str) -> None:
        """Only for people who look into the mailbox."""
        imap, folder = self._config.imap, self._config.folder
        with suppress(*servers.CONNECTION_ERRORS), servers.open_folder(imap, folder) as opened:
            client, validity = opened
            if validity == self._validity:
                client.add_flags([message.uid], [flag])


def _body(fetched: dict[bytes, bytes | None]) -> bytes:
    return next((value for key, value in fetched.items() if key.startswith(b"BODY[")), None) or b""
