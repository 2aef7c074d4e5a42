"""The loop: look at each message, and answer those that are due.

A reply is saved before it is sent, and its message is closed only after the server accepted it.
So whenever the program is killed, the message is answered later.
"""

import sqlite3
import time
from contextlib import closing
from email.utils import parsedate_to_datetime
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock, Timeout

from swabs_xl.disk.crash_log import log_crash
from swabs_xl.domain.findings import InputError
from swabs_xl.mail import answering, headers, servers
from swabs_xl.mail.composing import automatic_reply
from swabs_xl.mail.config import Config
from swabs_xl.mail.inbox import Inbox, Incoming, log
from swabs_xl.mail.ledger import Entry, Ledger
from swabs_xl.mail.refusals import RefusedError
from swabs_xl.mail.worker import WorkerError, reply_in_isolation

_LONGEST_PAUSE_SECONDS = 900
_LAST_CHANCE_SECONDS = 7 * 86_400  # for a refused reply whose letter has left the folder


class _Pause(NamedTuple):
    seconds: float
    until: float
    reason: str


def run_mailbox(config: Config, *, once: bool) -> bool:
    """With `once`, gives whether nothing waits to be tried again."""
    try:
        lock = FileLock(f"{config.ledger}.lock").acquire(timeout=0)
    except Timeout as error:
        raise InputError("Another swabs-xl is answering this mailbox. Stop that first.") from error
    with lock, closing(Ledger(Path(config.ledger))) as ledger:
        mailbox = _Mailbox(config, ledger)
        while True:
            nothing_waits = mailbox.look()
            if once:
                return nothing_waits
            time.sleep(config.poll_seconds)


class _Mailbox:
    def __init__(self, config: Config, ledger: Ledger) -> None:
        self.config, self.ledger, self.inbox = config, ledger, Inbox(config, ledger)
        self._pauses: dict[str, _Pause] = {}  # by key
        self._outage: servers.UnreachableError | None = None
        self._login_pause: _Pause | None = None

    def look(self) -> bool:
        self._outage = None
        try:
            self.ledger.prepare()
            due, waiting = self._due()
            all_seen = not waiting
            letters = {message.key: message for message in reversed(due)}  # the first of each
            # Saved replies go first, also if a person has moved their letters meanwhile.
            for key in dict.fromkeys([*self.ledger.unsent(), *(m.key for m in due)]):
                message = letters.get(key)
                entry = self.ledger.entry(key, message.sender if message else "")
                if reason := self._try(entry, message, may_give_up=all_seen):
                    waiting[_name(entry, message)] = reason
        except sqlite3.Error as error:
            waiting = {"Everything": f"the ledger cannot be used: {error}"}
        except Exception as error:
            waiting = {"Everything": log_crash(error)}
        for name, reason in waiting.items():
            log.warning("%s waits: %s.", name, reason.rstrip("."))
        return not waiting

    def _due(self) -> tuple[list[Incoming], dict[str, str]]:
        """A refused login is not tried at every look, which could lock the account."""
        if reason := _still_paused(self._login_pause):
            return [], {"The folder": reason}
        try:
            due, unread = self.inbox.due()
        except servers.LoginRefusedError as error:
            self._login_pause = self._longer(self._login_pause, f"it cannot be read: {error}")
            return [], {"The folder": self._login_pause.reason}
        self._login_pause = None
        return due, unread

    def _longer(self, pause: _Pause | None, reason: str) -> _Pause:
        seconds = 2 * pause.seconds if pause else self.config.poll_seconds
        seconds = min(seconds, _LONGEST_PAUSE_SECONDS)
        return _Pause(seconds, time.monotonic() + seconds, reason)

    def _try(self, entry: Entry, message: Incoming | None, *, may_give_up: bool) -> str | None:
        """Gives the reason if it must wait."""
        pause = self._pauses.get(entry.key)
        if reason := _still_paused(pause):
            return reason
        senders = map(headers.without_tag, self.ledger.senders_within_the_hour())
        answered = list(senders).count(headers.without_tag(entry.sender))
        if answered >= self.config.limits.mails_per_hour:
            return "its sender is at the hourly limit"
        try:
            self._answer(entry, message)
            return None
        except RefusedError as error:
            reason = str(error)
            if error.is_final:
                return self._count_failure(entry, message, reason)
            if not message and may_give_up and _age(entry) > _LAST_CHANCE_SECONDS:
                self._give_up(entry, None, reason)
                return None
        except (*servers.CONNECTION_ERRORS, servers.UnreachableError, sqlite3.Error) as error:
            reason = str(error) or type(error).__name__
        except WorkerError as error:
            return self._count_failure(entry, message, str(error))
        except Exception as error:
            return self._count_failure(entry, message, log_crash(error))
        self._pauses[entry.key] = self._longer(pause, reason)
        return reason

    def _answer(self, entry: Entry, message: Incoming | None) -> None:
        is_set_aside = entry.failures >= self.config.limits.attempts
        if message and entry.reply is None:
            entry.reply = self._reply_to(message, is_set_aside=is_set_aside)
            self.ledger.save(entry)
        outcome = "set aside, and its sender told" if is_set_aside else "answered"
        if entry.reply:
            recipient = headers.sole_address(headers.parse_headers(entry.reply), "To")
            self._send(recipient or entry.sender, entry.reply)
        else:
            outcome = "left unanswered: it brings nothing, and its sender has been told so before"
        self._close(entry)
        log.info("%s was %s.", _name(entry, message), outcome)
        if message:
            self.inbox.flag(message, r"\Flagged" if is_set_aside else r"\Answered")

    def _reply_to(self, message: Incoming, *, is_set_aside: bool) -> bytes:
        config = self.config
        if is_set_aside:
            return automatic_reply(message.headers, answering.set_aside(), config.address)
        if message.size > config.limits.message_bytes:
            notice = answering.too_large(config.limits)
            return automatic_reply(message.headers, notice, config.address)
        return reply_in_isolation(self.inbox.fetch(message), config)

    def _send(self, recipient: str, reply: bytes) -> None:
        if self._outage:  # one failed login in a look is enough: more could lock the account
            raise self._outage
        try:
            servers.send(self.config.smtp, self.config.address, recipient, reply)
        except servers.UnreachableError as error:
            self._outage = error
            raise
        self._pauses.clear()  # mail flows again

    def _close(self, entry: Entry) -> None:
        """However long it takes: unrecorded, the reply would be sent again."""
        while True:
            try:
                self.ledger.close_entry(entry)
                return
            except sqlite3.Error as error:
                log.error("The ledger cannot be written, and all waits until it can: %s.", error)
                time.sleep(1)

    def _count_failure(self, entry: Entry, message: Incoming | None, reason: str) -> str | None:
        attempts = self.config.limits.attempts
        entry.failures += 1
        if entry.failures < attempts:
            self.ledger.save(entry)
            return f"{reason.rstrip('.')}; that was attempt {entry.failures} of {attempts}"
        if entry.failures > attempts or not message:
            self._give_up(entry, message, reason)
            return None
        log.error("%s is set aside: %s.", _name(entry, message), reason.rstrip("."))
        entry.reply = None  # the notice takes its place
        self.ledger.save(entry)
        return self._try(entry, message, may_give_up=False)

    def _give_up(self, entry: Entry, message: Incoming | None, reason: str) -> None:
        self._close(entry)
        name = _name(entry, message)
        log.error("%s was set aside, but its sender could not be told: %s.", name, reason)
        if message:
            self.inbox.flag(message, r"\Flagged")


def _still_paused(pause: _Pause | None) -> str | None:
    if pause and (left := pause.until - time.monotonic()) > 0:
        return f"{pause.reason}; the next try is in {left:.0f} s"
    return None


def _name(entry: Entry, message: Incoming | None) -> str:
    if message:
        return f"Message {message.uid} from {entry.sender}"
    return f"The saved reply {entry.key[:6]} to {entry.sender}"


def _age(entry: Entry) -> float:
    made = parsedate_to_datetime(str(headers.parse_headers(entry.reply or b"")["Date"]))
    return time.time() - made.timestamp()
