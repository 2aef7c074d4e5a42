"""Every word and sign that a return may use. docs/returns.md has the grammar."""

from enum import StrEnum


class Sense(StrEnum):
    """A line is matched as a string of these letters."""

    PLACE = "P"
    FIGURE = "N"
    SAMPLES = "S"
    URGENT = "U"
    CAPACITY = "C"
    BACKLOG = "B"
    TESTED = "E"
    CLOSED = "X"
    OPEN = "O"
    OTHER_MEASURE = "M"
    TOTAL = "A"
    TODAY = "T"
    THE_DATE = "t"
    YESTERDAY = "Y"
    OTHER_DAY = "D"
    FROM = "F"
    COURTESY = "K"  # only in a phrase of its own: "please report at 11" is no return
    PAUSE = ","
    COLON = ":"
    OPENING = "("
    CLOSING = ")"
    UNKNOWN = "?"
    FILLER = ""


ZEROS = {"nil", "zero", "none", "शून्य"}
TROUBLE = {"down", "breakdown", "broken", "fault", "faulty", "failed", "failure", "stopped", "खराब"}

_WORDS = {
    Sense.SAMPLES: "sample samples swab swabs specimen specimens collected collection collections "
    "सैंपल सैम्पल नमूने नमूना ಮಾದರಿ ಮಾದರಿಗಳು",
    Sense.URGENT: "urgent",
    Sense.CAPACITY: "capacity क्षमता",
    Sense.BACKLOG: "backlog backlogs pending pendency लंबित",
    Sense.TESTED: "tested tests",
    Sense.CLOSED: "closed shut outoforder बंद",
    Sense.OPEN: "open opened reopened working functional operational",
    Sense.OTHER_MEASURE: "positive positives positivity negative negatives cumulative cum test "
    "progressive running results result cases case deaths death died recovered active discharged "
    "admitted rejected repeat awaited vaccinated vaccination doses antigen rat target expected "
    "estimated weekly monthly week month average sofar beds kits stock population पॉजिटिव संक्रमित",
    Sense.TOTAL: "total totals subtotal sum कुल योग ಒಟ್ಟು",
    Sense.TODAY: "today todays आज ಇಂದು",
    Sense.YESTERDAY: "yesterday yesterdays yday",
    Sense.OTHER_DAY: "tomorrow tomorrows previous last next कल",
    Sense.FROM: "from in",
    Sense.COURTESY: "a an we our us for on as this these it its all team please pls plz kindly "
    "find note noted ok okay regards sorry correction corrected revised update updated final here "
    "below following follows under daily districts labs desk office cmo report reports return "
    "returns figure figures status details state wise covid rtpcr rt pcr date dated dt",
    Sense.PAUSE: ", ; . ! । and",
    Sense.COLON: ":",
    Sense.OPENING: "(",
    Sense.CLOSING: ")",
    Sense.FILLER: "the is are has have of district dist distt lab laboratory count nos grand now "
    "again temporarily good morning afternoon evening gm hello hi dear respected sir sirs madam "
    "namaste namaskar ji thanks जिला जनपद में के का की है हैं ಜಿಲ್ಲೆ - – — = | ✅ 🙏 👍 \ufe0f",
}
SENSES = {word: sense for sense, words in _WORDS.items() for word in words.split()}
_CAUSES = "fumigation|saniti[sz]ation|maintenance|repairs?|(?:machine )?breakdown"
# Patterns of several words, and the one word that each stands for
PHRASES = {
    r"<this message was edited>|[-=]>|\.\.+|_{3,}|['’]s\b|\bthank you\b": "",
    r"\b(?:no\.?|number|name) of\b|\b(?:tests? )?(?:a|per) day\b|\btest(?:ing)? (?=capacity)": "",
    r"\b(?:not|non)[ -]?(?:open|working|functional|functioning|operational)\b": "outoforder",
    r"\b(?:open|working|functional|operational)\b[ ?:=|-]{1,9}no\b": "outoforder",
    r"\b(?:open|working|functional|operational)\b[ ?:=|-]{1,9}yes\b|\bre-opened\b": "open",
    r"\bout of (?:order|service)\b|\b(?:shut|closed) ?down\b": "outoforder",
    rf"\b(?:for|due to|because of) (?:{_CAUSES})\b": "",
    r"\bso far\b|\b(?:till|to|up ?to) (?:date|now|today)\b": "sofar",
    r"\bcovid[ -]?19\b": "covid",
    r"\bno (?=samples?\b|swabs?\b|backlog\b)": "nil",
    r"\+ve\b": "positive",
    r"-ve\b": "negative",
}
