"""What became of each message. Not kept in IMAP flags, which people and servers change."""

import sqlite3
import time
from dataclasses import dataclass
from pathlib import Path

_TABLE = """
CREATE TABLE IF NOT EXISTS messages (
    key TEXT PRIMARY KEY, sender TEXT, failures INTEGER, reply BLOB, closed_at REAL
)"""


@dataclass
class Entry:
    key: str
    sender: str
    failures: int = 0
    reply: bytes | None = None  # made, but not yet accepted by the SMTP server
    closed_at: float | None = None


class Ledger:
    def __init__(self, path: Path) -> None:
        self._database = sqlite3.connect(path, isolation_level=None)
        self._database.execute(_TABLE)

    def entry(self, key: str, sender: str) -> Entry:
        row = self._database.execute("SELECT * FROM messages WHERE key = ?", [key]).fetchone()
        return Entry(*row) if row else Entry(key, sender.lower())

    def save(self, entry: Entry) -> None:
        self._database.execute("REPLACE INTO messages VALUES (?,?,?,?,?)", [*vars(entry).values()])

    def close_entry(self, entry: Entry) -> None:
        entry.reply, entry.closed_at = None, time.time()
        self.save(entry)

    def closed_within_the_hour(self, sender: str) -> int:
        query = "SELECT COUNT(*) FROM messages WHERE sender = ? AND closed_at > ?"
        count: int = self._database.execute(query, [sender, time.time() - 3600]).fetchone()[0]
        return count

    def close(self) -> None:
        self._database.close()
