"""Matching the names of sheets, headers and parameters."""

import re
from functools import lru_cache

from swabs_xl.domain.text.names import name_key

_HARMLESS_UNIT = re.compile(
    r"[(\[]\s*(?:°\s*[ne]?|deg|degrees|₹|rs\.?|inr|km|%|s|seconds|days|today|optional|nos?\.?"
    r"|yes\s*/\s*no|y\s*/\s*n|(?:tests|samples)?\s*(?:a|per|/)\s*day|tests|samples)\s*[)\]]"
)


@lru_cache(maxsize=10_000)
def label_key(text: str) -> str:
    """For headers, sheets and parameters, where punctuation and a plain unit mean nothing."""
    return re.sub(r"[\s_.:*†'’-]+", "", _HARMLESS_UNIT.sub("", name_key(text)))
