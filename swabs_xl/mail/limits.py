"""How much one message, and one sender, may ask for."""

from typing import Annotated

import msgspec

Count = Annotated[int, msgspec.Meta(gt=0)]
Amount = Annotated[float, msgspec.Meta(gt=0, lt=1e12)]


class Limits(msgspec.Struct, frozen=True, forbid_unknown_fields=True):
    message_mb: Amount = 25.0
    workbooks: Count = 3  # in one message
    solve_seconds: Amount = 60.0  # for each workbook, whatever it asks for
    memory_mb: Amount = 2048.0
    mails_per_hour: Count = 10  # answered for each sender; the rest wait
    attempts: Count = 3  # before a message that keeps failing is set aside

    @property
    def message_bytes(self) -> int:
        return int(self.message_mb * 2**20)
