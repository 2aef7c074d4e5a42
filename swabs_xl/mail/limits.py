"""How much one message, and one sender, may ask for."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    message_mb: float = 25.0
    workbooks: int = 3  # in one message
    solve_seconds: float = 60.0  # for each workbook, whatever it asks for
    memory_mb: float = 2048.0
    mails_per_hour: int = 10  # answered for each sender; the rest wait
    attempts: int = 3  # before a message that keeps failing is set aside

    @property
    def message_bytes(self) -> int:
        return int(self.message_mb * 2**20)
