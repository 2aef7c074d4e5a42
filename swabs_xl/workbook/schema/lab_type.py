"""Whether a lab is the government's or private, in an office's own words."""

import re
from dataclasses import dataclass

from swabs_xl.domain.text.names import name_key, quoted, tidy
from swabs_xl.workbook.schema.kinds import Choice
from swabs_xl.workbook.schema.numbers import CellError

_GOVERNMENT, _PRIVATE = "government|govt|gov|public", "private|pvt|priv"
# Any other word may turn the sense round, as in non-government or government approved.
_NEUTRAL = (
    "labs?|laboratory|laboratories|hospitals?|medical|colleges?|institutes?|institutions?|clinics?"
    "|cent(?:re|er)s?|facility|facilities|sector|state|central|district|health|owned|run|testing"
    "|diagnostics?|covid|rt|pcr|rtpcr|truenat|cbnaat|mobile|van"
)
_AGENCY = re.compile(r".+?(?: ?\(| [-–] )([A-Z]{3,6})\)?")
_MIXED = re.compile(f"(?i)ppp|ngo|trust|aided|semi|non|not|{_GOVERNMENT}|{_PRIVATE}")


@dataclass(frozen=True, eq=False)
class LabType(Choice):
    takes_codes: bool = True  # 0 and 1, which under another header could mean anything

    def _parse(self, value: str | float) -> object:
        words = re.findall(r"[^\W\d_]+", name_key(str(value)))
        if not (words or self.takes_codes):
            raise CellError(f"is {quoted(value)}. Choose {self.description}.")
        telling = [word for word in words if not re.fullmatch(_NEUTRAL, word)]
        # An agency may follow, as in Government (BMC) and Private - NABL.
        if (agency := _AGENCY.fullmatch(tidy(str(value)))) and not _MIXED.search(agency[1]):
            telling = [word for word in telling if word != agency[1].casefold()]
        for is_private, own in (False, _GOVERNMENT), (True, f"{_PRIVATE}|ltd|limited"):
            if telling and "?" not in str(value) and all(re.fullmatch(own, w) for w in telling):
                return is_private
        return super()._parse(value)


LAB_TYPE = LabType({"Government": (False, ("0",)), "Private": (True, ("1",))})
LAB_CATEGORY = LabType(LAB_TYPE.options, takes_codes=False)
