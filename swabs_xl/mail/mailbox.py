"""The loop: look at each message, and answer those that are due.

A reply is saved before it is sent, and its message is closed only after the server accepted it.
So whenever the program is killed, the message is answered later.
"""

import hashlib
import logging
import sqlite3
import time
from contextlib import closing, suppress
from dataclasses import dataclass
from email.message import Message

from filelock import FileLock, Timeout

from swabs_xl.domain.findings import InputError
from swabs_xl.jobs.crash_log import log_crash
from swabs_xl.mail import answering, headers, servers
from swabs_xl.mail.composing import automatic_reply
from swabs_xl.mail.config import Config
from swabs_xl.mail.ledger import Entry, Ledger
from swabs_xl.mail.screening import reason_to_ignore
from swabs_xl.mail.worker import WorkerError, reply_in_isolation

log = logging.getLogger("swabs_xl.mailbox")

_HEADER_BYTES = 200_000


@dataclass(frozen=True)
class Incoming:
    uid: int
    size: int
    headers: Message
    sender: str
    key: str  # from its content, since a server may number its messages afresh


def run_mailbox(config: Config, *, once: bool) -> bool:
    """With `once`, gives whether nothing is left to try again after a fault."""
    try:
        lock = FileLock(f"{config.ledger}.lock").acquire(timeout=0)
    except Timeout as error:
        raise InputError("Another swabs-xl is answering this mailbox. Stop that first.") from error
    with lock, closing(Ledger(config.ledger)) as ledger:
        mailbox = _Mailbox(config, ledger)
        while True:
            went_well = mailbox.look()
            if once:
                return went_well
            time.sleep(config.poll_seconds)


class _Mailbox:
    def __init__(self, config: Config, ledger: Ledger) -> None:
        self.config, self.ledger = config, ledger
        self._settled: set[tuple[int, int]] = set()  # only saves fetching their headers again
        self._validity = 0

    def look(self) -> bool:
        try:
            outcomes = [self._try(message) for message in self._due()]
            return all(outcomes)
        except (*servers.CONNECTION_ERRORS, sqlite3.Error) as error:
            log.error("Nothing more can be done for now: %s", error)
        except Exception as error:
            log.error("%s", log_crash(error))
        return False

    def _due(self) -> list[Incoming]:
        due = []
        with servers.open_folder(self.config.imap, self.config.folder) as (client, validity):
            self._validity = validity
            for uid in sorted(client.search("UNDELETED")):
                if (self._validity, uid) in self._settled:
                    continue
                items = ["RFC822.SIZE", f"BODY.PEEK[HEADER]<0.{_HEADER_BYTES}>"]
                fetched = client.fetch([uid], items).get(uid, {})
                if not _body(fetched):
                    continue  # moved meanwhile, or empty
                message = self._screened(uid, fetched[b"RFC822.SIZE"], _body(fetched))
                if message and not self.ledger.entry(message.key, message.sender).closed_at:
                    due.append(message)
                else:
                    self._settled.add((self._validity, uid))
        return due

    def _screened(self, uid: int, size: int, data: bytes) -> Incoming | None:
        try:
            parsed = headers.parse_headers(data)
            reason = reason_to_ignore(parsed, self.config)
        except Exception:  # one message must not stop the rest
            reason = "its headers cannot be read"
        if reason or len(data) >= _HEADER_BYTES:
            log.info("Message %d gets no answer: %s.", uid, reason or "its headers are too long")
            return None
        key = hashlib.sha256(b"%d %b" % (size, data)).hexdigest()
        return Incoming(uid, size, parsed, headers.sole_address(parsed, "From") or "", key)

    def _try(self, message: Incoming) -> bool:
        entry, limits = self.ledger.entry(message.key, message.sender), self.config.limits
        if entry.closed_at:
            return True  # a second copy of one that was just answered
        if self.ledger.closed_within_the_hour(entry.sender) >= limits.mails_per_hour:
            log.info("Message %d waits: %s is at the hourly limit.", message.uid, entry.sender)
            return True
        try:
            self._answer(message, entry)
            return True
        except (WorkerError, servers.RefusedError) as error:
            log.warning("Message %d from %s failed: %s", message.uid, entry.sender, error)
            if isinstance(error, WorkerError) or error.is_permanent:
                self._count_failure(message, entry)
        except (*servers.CONNECTION_ERRORS, sqlite3.Error) as error:
            log.error("Message %d will be tried again: %s", message.uid, error)
        except Exception as error:
            log.error("Message %d failed. %s", message.uid, log_crash(error))
            self._count_failure(message, entry)
        return False

    def _answer(self, message: Incoming, entry: Entry) -> None:
        config = self.config
        is_set_aside = entry.failures >= config.limits.attempts
        if entry.reply is None:
            if is_set_aside:
                entry.reply = automatic_reply(
                    message.headers, answering.set_aside(), config.address
                )
            elif message.size > config.limits.message_bytes:
                notice = answering.too_large(config.limits)
                entry.reply = automatic_reply(message.headers, notice, config.address)
            else:
                entry.reply = reply_in_isolation(self._fetch(message), config)
            self.ledger.save(entry)
        servers.send(config.smtp, config.address, message.sender, entry.reply)
        self.ledger.close_entry(entry)
        outcome = "set aside, and its sender told" if is_set_aside else "answered"
        log.info("Message %d from %s was %s.", message.uid, entry.sender, outcome)
        self._flag(message, r"\Flagged" if is_set_aside else r"\Answered")

    def _count_failure(self, message: Incoming, entry: Entry) -> None:
        entry.failures += 1
        if entry.failures == self.config.limits.attempts:
            entry.reply = None  # the notice takes its place
        self.ledger.save(entry)
        if entry.failures > self.config.limits.attempts:
            log.error("Message %d was set aside, but its sender could not be told.", message.uid)
            self.ledger.close_entry(entry)
            self._flag(message, r"\Flagged")

    def _fetch(self, message: Incoming) -> bytes:
        # A connection of its own: a server may drop one that idles through a solve.
        with servers.open_folder(self.config.imap, self.config.folder) as (client, validity):
            if validity != self._validity:
                raise ConnectionError("the server has renumbered its messages")
            item = f"BODY.PEEK[]<0.{self.config.limits.message_bytes + 2**20}>"
            content = _body(client.fetch([message.uid], [item]).get(message.uid, {}))
        if not content:
            raise ConnectionError("the message has been moved")
        return content

    def _flag(self, message: Incoming, flag: str) -> None:
        """Only for people who look into the mailbox."""
        imap, folder = self.config.imap, self.config.folder
        with suppress(*servers.CONNECTION_ERRORS), servers.open_folder(imap, folder) as opened:
            client, validity = opened
            if validity == self._validity:
                client.add_flags([message.uid], [flag])


def _body(fetched: dict[bytes, bytes | None]) -> bytes:
    return next((value for key, value in fetched.items() if key.startswith(b"BODY[")), None) or b""
