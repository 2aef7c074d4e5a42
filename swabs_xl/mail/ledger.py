"""What became of each message. Not kept in IMAP flags, which people and servers change."""

import hashlib
import sqlite3
import time
from dataclasses import dataclass
from pathlib import Path

# Ledgers of earlier releases have only the first table, and stay as they are.
_TABLES = """
PRAGMA secure_delete = ON;  -- so that a reply leaves the file once it is sent
CREATE TABLE IF NOT EXISTS messages (
    key TEXT PRIMARY KEY, sender TEXT, failures INTEGER, reply BLOB, closed_at REAL
);
CREATE TABLE IF NOT EXISTS aliases (alias TEXT PRIMARY KEY, key TEXT);
"""
_BUSY_SECONDS = 5
_OWNER_ONLY = 0o600
_SIZE_DRIFT = 2048  # bytes


@dataclass
class Entry:
    key: str
    sender: str
    failures: int = 0
    reply: bytes | None = None  # made, but not yet accepted by the SMTP server
    closed_at: float | None = None


class Ledger:
    def __init__(self, path: Path) -> None:
        # It holds addresses and whole replies. SQLite gives its journal the same permissions.
        path.touch(_OWNER_ONLY)
        path.chmod(_OWNER_ONLY)
        self._database = sqlite3.connect(path, _BUSY_SECONDS, isolation_level=None)

    def prepare(self) -> None:
        self._database.executescript(_TABLES)

    def key_for(self, identity: bytes, headers: bytes, size: int, sender: str) -> str:
        """A key holds the size that was first seen. Servers change that, so `identity` finds it."""
        alias = hashlib.sha256(identity).hexdigest()
        if known := self._column("SELECT key FROM aliases WHERE alias = ?", alias):
            return known[0]
        key = _key(size, headers)
        query = "SELECT key FROM messages WHERE sender = ? AND key NOT IN (SELECT key FROM aliases)"
        unclaimed = set(self._column(query, sender.lower()))  # of an earlier release
        if unclaimed and key not in unclaimed:
            near = (_key(n, headers) for n in range(size - _SIZE_DRIFT, size + _SIZE_DRIFT + 1))
            key = next(filter(unclaimed.__contains__, near), key)
        self._database.execute("INSERT INTO aliases VALUES (?,?)", [alias, key])
        return key

    def entry(self, key: str, sender: str) -> Entry:
        rows = self._database.execute("SELECT * FROM messages WHERE key = ?", [key]).fetchall()
        return Entry(*rows[0]) if rows else Entry(key, sender.lower())

    def unsent(self) -> list[str]:
        """The keys of entries that hold a reply."""
        return self._column("SELECT key FROM messages WHERE reply NOT NULL AND closed_at IS NULL")

    def save(self, entry: Entry) -> None:
        self._database.execute("REPLACE INTO messages VALUES (?,?,?,?,?)", [*vars(entry).values()])

    def close_entry(self, entry: Entry) -> None:
        entry.reply, entry.closed_at = None, time.time()
        self.save(entry)

    def senders_within_the_hour(self) -> list[str]:
        """One for each message that was closed."""
        return self._column("SELECT sender FROM messages WHERE closed_at > ?", time.time() - 3600)

    def close(self) -> None:
        self._database.close()

    def _column(self, query: str, *values: object) -> list[str]:
        return [row[0] for row in self._database.execute(query, values)]


def _key(size: int, headers: bytes) -> str:
    return hashlib.sha256(b"%d %b" % (size, headers)).hexdigest()
