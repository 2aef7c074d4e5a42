"""Every word that a return may use. A figure beside any other word is not taken."""

import calendar
from enum import Enum, auto


class Sense(Enum):
    SAMPLES = auto()
    CAPACITY = auto()
    BACKLOG = auto()
    CLOSED = auto()
    OPEN = auto()
    OTHER_FIGURE = auto()  # it counts something, but not today's samples
    OTHER_DAY = auto()
    TODAY = auto()
    TOTAL = auto()
    IDLE = auto()  # it changes no meaning
    UNKNOWN = auto()
    FIGURE = auto()
    PLACE = auto()
    PAUSE = auto()


MEASURES = {Sense.SAMPLES, Sense.CAPACITY, Sense.BACKLOG, Sense.OTHER_FIGURE}
STATES = {Sense.CLOSED, Sense.OPEN}
ZEROS = {"nil", "zero", "none", "शून्य"}
TROUBLE = {"down", "breakdown", "broken", "fault", "faulty", "failed", "failure", "stopped", "खराब"}
WEEKDAYS = [name.lower() for name in calendar.day_name]

_WORDS = {
    Sense.SAMPLES: "sample samples swab swabs specimen specimens collected collection collections "
    "सैंपल सैम्पल नमूने नमूना ಮಾದರಿ ಮಾದರಿಗಳು",
    Sense.CAPACITY: "capacity क्षमता",
    Sense.BACKLOG: "backlog backlogs pending pendency लंबित",
    Sense.CLOSED: "closed shut outoforder बंद",
    Sense.OPEN: "open opened reopened working functional operational",
    Sense.OTHER_FIGURE: "positive positives positivity negative negatives cumulative cum "
    "progressive running tested tests test results result cases case deaths death died recovered "
    "active "
    "discharged admitted rejected repeat awaited vaccinated vaccination vaccinations doses antigen "
    "rat target expected estimated weekly monthly week month average sofar tilldate beds kits "
    "stock population additional extra more पॉजिटिव संक्रमित",
    Sense.OTHER_DAY: "yesterday yesterdays yday tomorrow tomorrows previous last कल",
    Sense.TODAY: "today todays now आज ಇಂದು",
    Sense.TOTAL: "total totals subtotal sum कुल योग ಒಟ್ಟು",
    Sense.IDLE: "a an the is are was has have had we our us for from of in at on as it its this "
    "good morning afternoon evening gm hello hi dear respected sir sirs madam mam maam all team "
    "namaste namaskar ji please pls plz kindly find note noted ok okay thanks thank you regards "
    "sorry correction corrected correct revised update updated final read here below following "
    "follows per day daily district districts dist distt dt lab labs laboratory name desk office "
    "cmo report reports reported reporting return returns figure figures count status date dated "
    "were under details number nos only grand state wise covid rtpcr rt pcr taken again back "
    "temporarily "
    "fumigation sanitisation sanitization maintenance repairs जिला जनपद में के का की है हैं ಜಿಲ್ಲೆ",
}
SENSES = {word: sense for sense, words in _WORDS.items() for word in words.split()}
_LATER = "from|till|until|tomorrow|yesterday|but|now|open|reopened|not"
# Patterns of several words, and the one word that each stands for
PHRASES = {
    r"<this message was edited>|[-=]+>": "",
    r"\b(?:not|non)[ -]?(?:open|working|functional|functioning|operational)\b": "outoforder",
    r"\b(?:open|working|functional|operational)\b[ ?:=|-]{1,9}no\b": "outoforder",
    r"\b(?:open|working|functional|operational)\b[ ?:=|-]{1,9}yes\b": "open",
    rf"\b(?:closed|shut) (?:today )?(?:due to|because of) "
    rf"(?!.{{0,80}}\b(?:{_LATER})\b)[a-z ]{{1,60}}": "closed",
    r"\bno\.? of\b": "",
    r"\b(?:report|letter|return) (?:no|number)\b|(?<=\d )(?:labs|districts)\b": "numbering",
    r"\bout of (?:order|service)\b|\b(?:shut|closed) ?down\b": "outoforder",
    r"\bso far\b": "sofar",
    r"\b(?:till|to|up ?to) (?:date|now|today)\b": "tilldate",
    r"\bre-opened\b": "reopened",
    r"\btests? (?=(?:a|per|/) ?day\b)|\btest(?:ing)? (?=capacity)": "",
    r"\bcovid[ -]?19\b": "covid",
    r"\bno (?=samples?\b|swabs?\b|backlog\b)": "nil",
    r"\+ve\b": "positive",
    r"-ve\b": "negative",
    r"['’]s\b": "",
}
