"""The words by which offices mark rows and columns. All match text that went through `name_key`."""

import re


def _any_word(words: str) -> re.Pattern[str]:
    return re.compile(rf"(?<![^\W_])(?:{'|'.join(words.split())})s?(?![^\W_])")


# In the names of sheets
OUTDATED = _any_word("old backup bak archived? previous yesterday history example")

# In headers
REMARKS = _any_word("remark note comment reason meaning description")
HARMLESS = _any_word(
    "remark note comment default unit source phone telephone tel ph mobile mob cell contact fax "
    "landline whatsapp e-?mail website address pin pincode postal zip code id lgd serial no[.]?$ "
    "s[lr]?[.]?.?no sl sr sn index officer person in-?charge driver vehicle state taluka? tehsil "
    "town city division zone region ward population area year date since updated time hour timing "
    "duration minute nabl accredited accreditation"
)
STATUS = _any_word(
    "status closed? shut (?:open|working)(?!.(?:day|hour|time|since|from)) active inactive "
    "functional functioning operational available availability include exclude skip blocked "
    "suspended"
)
COUNT = _any_word(
    "sample swab test tested capacity backlog pending pendency waiting carried carry balance load "
    "revised corrected additional extra left remaining previous yesterday awaited awaiting "
    "brought leftover untested"
)
AWAITED = _any_word("awaited awaiting pending pendency waiting")
WAITING = _any_word("backlog pending pendency waiting carried carry brought leftover untested")
REMAINING = _any_word("left remaining balance")  # of samples, or of kits
REVISED = _any_word("revised corrected updated additional extra")
DESTINATION = _any_word("to from district lab destination")

# In cells
IN_USE = re.compile(r"open|active|working|functional|operational|running|ok|available")
OUT_OF_USE = re.compile(
    r"(?:lab )?(?:is )?(?:temporarily )?(?:closed|shut|inactive|suspended|under repair"
    r"|(?:not|non)[ -]?(?:working|functional|functioning|operational)|out of (?:order|service))"
    r"\b(?! (?:on|every|at|after|before|during|\w+days)\b)"
)
YES_OR_NO = re.compile(r"y|n|yes|no|true|false|[✓✔✗✘x]")
NOTHING = re.compile(r"nil|none|n[./]?a\.?|[-–—]+")
FIGURE = re.compile(
    r"(?:₹|rs\.?|inr)? ?[-+]?(\d[\d,]*(?:\.\d+)?) ?(?:nos?\.?|samples?|tests?|/-|km|%)?"
)
FOREIGN_UNIT = re.compile(
    r"(?:\bper |\ba |/ ?)(?:week|month|hour|shift)\b|(?:\bin |\(|^)"
    r"(?:hundreds|thousands|la[ck]h?s|['’]000s?|miles?|met(?:re|er)s)(?:\)|\.?$)"
)

# Whole rows
_TOTAL = r"(?:(?:sub|grand)?totals?|sum|overall|average|ಒಟ್ಟು|कुल|योग)"
TOTAL = re.compile(
    rf"(?:.*[\s.-])?{_TOTAL}[\s:.=*-]*(?:\(.*\))?|all (?:districts|labs)"
    r"|(?:(?:sub|grand)[ -]?)?total(?: for | of |\s*[:(-]).*"
)
PERHAPS_TOTAL = re.compile(rf"(?:(?:sub|grand)[ -]?)?{_TOTAL}[\s:(-].*")  # or Total Care Lab
WHOLE = re.compile(rf"(?:^|\W)(?:{_TOTAL}|all|whole|entire|state)(?:$|\W)")
HEADING = re.compile(r".* (?:division|zone|region|labs|laboratories|districts):?")
LAB = _any_word("lab laboratory laboratories hospital college institute centre center diagnostic")
# An ID, such as SD-1 or NB, that starts as a note does
CODE = re.compile(
    r"(?!notes?\b|page\b)[a-z.]+[-/._]?(?:[a-z]+[-/._]?)?\d{1,6}[a-z]?|sd|nb|sd-[a-z]+"
)
NOTE = re.compile(
    r"[*†‡¹²³]|#\s|\(.*\)$|(?:notes?|n\.?b|source|remarks?|legend|dated?|place|signature|signed|sd"
    r"|page|as (?:on|of|at)|(?:prepared|checked|verified|approved|compiled|submitted) by|ಸೂಚನೆ|नोट)"
    r"(?:\s*[:./-]|\s+\d|$|(?<= by)|(?<= on)|(?<= of))"
)
