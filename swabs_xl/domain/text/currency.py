"""The currencies that we know by name. Any other code or sign stands for itself."""

import unicodedata
from dataclasses import dataclass

from swabs_xl.domain.text.names import name_key

SIGNS = "$£¥৳฿₠-⃀"  # for a character class
_LONGEST_SIGN = 4


@dataclass(frozen=True)
class Currency:
    code: str
    sign: str
    words: str = ""  # other ways to write it, with spaces between
    decimals: int = 2
    in_lakh: bool = False  # 12,34,567 and lakh, rather than 1,234,567 and million

    @property
    def prefix(self) -> str:
        return self.sign + " " * self.sign[-1].isalpha()

    def is_called(self, text: str) -> bool:
        marks = name_key(f"{self.code} {self.sign} {self.words}").split()
        key = name_key(text).replace(".", "")
        return key in marks or (len(key) > 3 and key.removesuffix("s") in marks)


_RUPEES = "rs ₨ rupee"
# Where two share a sign, that sign alone means the first.
KNOWN = (
    RUPEE := Currency("INR", "₹", f"{_RUPEES} रु रू রু ਰੁ રૂ ଟ ரூ రూ ರೂ രൂ", 0, in_lakh=True),
    Currency("EUR", "€", "euro"),
    Currency("USD", "$", "us$ dollar"),
    Currency("GBP", "£", "pound"),
    Currency("JPY", "¥", "yen", 0),
    Currency("BDT", "৳", "tk taka", 0, in_lakh=True),
    Currency("BTN", "Nu", "ngultrum", 0, in_lakh=True),
    Currency("NPR", "NPR", _RUPEES, 0, in_lakh=True),
    Currency("PKR", "PKR", _RUPEES, 0, in_lakh=True),
    Currency("LKR", "LKR", _RUPEES, 0),
    Currency("BRL", "R$", "real reais"),
    Currency("CHF", "CHF", "fr franc"),
    Currency("CNY", "CN¥", "¥ rmb yuan"),
    Currency("IDR", "Rp", "rupiah", 0),
    Currency("KES", "KSh", "shilling"),
    Currency("KRW", "₩", "won", 0),
    Currency("NGN", "₦", "naira"),
    Currency("PHP", "₱", "peso"),
    Currency("VND", "₫", "dong", 0),
    Currency("ZAR", "R", "rand"),
    *(
        Currency(code, f"{country}$", "$ dollar")
        for code, country in (("AUD", "A"), ("CAD", "CA"), ("NZD", "NZ"), ("SGD", "S"))
    ),
    Currency("MXN", "MX$", "$ peso"),
)


def known_currency(text: str) -> Currency | None:
    return next((currency for currency in KNOWN if currency.is_called(text)), None)


def currency_called(text: str) -> Currency | None:
    """None if it could be no currency's code or sign."""
    if known := known_currency(text):
        return known
    kinds = [unicodedata.category(letter) for letter in text]
    if 0 < len(text) <= _LONGEST_SIGN and all(k == "Sc" or k[0] in "LM" for k in kinds):
        code = text.upper() if len(text) == 3 and text.isascii() else text
        return Currency(code, code)
    return None
