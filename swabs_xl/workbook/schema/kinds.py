"""The kinds of value that a cell can hold: how each is read, validated and described."""

import datetime
import math
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, get_args

from swabs_xl.domain.findings import Topic
from swabs_xl.domain.problem import AUTO
from swabs_xl.domain.text.names import ascii_digits, did_you_mean, name_key, quoted, tidy
from swabs_xl.domain.text.wording import grouped
from swabs_xl.workbook.books.grid import Percentage, Unreadable
from swabs_xl.workbook.schema.labels import label_key
from swabs_xl.workbook.schema.numbers import (
    CellError,
    means_zero,
    parse_coordinate,
    parse_number,
    require_one_figure,
)

LONGEST_TEXT = 200
NOT_REPORTED = "?"


class Kind(ABC):
    @property
    @abstractmethod
    def description(self) -> str: ...

    @abstractmethod
    def _parse(self, value: str | float) -> Any: ...

    def read(self, value: object) -> Any:
        if isinstance(value, Unreadable):
            raise CellError(value.reason)
        if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
            raise CellError(
                "holds a date or a time. Set the cell's format to General "
                f"(or Text, for a name), and type {self.description}."
            )
        if isinstance(value, bool):
            return self._parse(str(value).upper())
        return self._parse(value if isinstance(value, int | float) else str(value))

    def doubt(self, value: Any) -> str | None:
        """What to say of a value that was read, but may have been meant otherwise."""
        return None

    def validation(self) -> dict[str, object] | None:
        """The rule that the template applies as people type, in XlsxWriter's terms."""
        return None

    def shown(self, value: Any) -> object:
        """The cell value that reads back as `value`."""
        return value


@dataclass(frozen=True)
class Text(Kind):
    longest: int = LONGEST_TEXT

    @property
    def description(self) -> str:
        return "text"

    def _parse(self, value: str | float) -> str:
        text = tidy(value) if isinstance(value, str) else f"{value:.15g}"
        if len(text) > self.longest:
            raise CellError(f"is over {self.longest} characters long. Shorten it.")
        return text


class Remark(Text):
    """Text that no plan depends on, and that is never refused."""

    def read(self, value: object) -> str:
        if isinstance(value, Unreadable):
            return ""
        text = tidy(f"{value:.15g}" if isinstance(value, float) else str(value))
        return text[: 2 * self.longest]


class Topics(Kind):
    """Of the doubts that a user can confirm."""

    @property
    def description(self) -> str:
        return f"any of {', '.join(get_args(Topic))}"

    def _parse(self, value: str | float) -> str:
        words = [word for word in re.findall(r"\w+", name_key(str(value))) if word != "and"]
        if not words or set(words) - set(get_args(Topic)):
            raise CellError(f"is {quoted(value)}. Type {self.description}; or empty it.")
        return ", ".join(words)


class Identifier(Text):
    @property
    def description(self) -> str:
        return "a number or a short code"

    def _parse(self, value: str | float) -> str:
        text = super()._parse(value)
        if re.search(r"\d[⁰¹²³⁴-⁹]", text):
            raise CellError(f"is {quoted(text)}, with a raised footnote mark. Delete the mark.")
        whole_number = re.fullmatch(r"(\d+)(?:\.0)?", ascii_digits(text))
        return whole_number[1] if whole_number else text

    def shown(self, value: Any) -> object:
        is_number = isinstance(value, str) and re.fullmatch("0|[1-9][0-9]{0,9}", value)
        return int(value) if is_number else value


@dataclass(frozen=True)
class Reference(Identifier):
    """An ID or a name from another sheet."""

    noun: str = "district"

    @property
    def description(self) -> str:
        return f"a {self.noun}'s name or ID"


@dataclass(frozen=True)
class Number(Kind):
    most: float
    least: float = 0
    whole: bool = False
    unit: str = ""  # a pattern that may follow the digits
    or_none: bool = False

    @property
    def description(self) -> str:
        kind = "a whole number" if self.whole else "a number"
        text = f"{kind} from {grouped(self.least)} to {grouped(self.most)}"
        return f"{text}, or none" if self.or_none else text

    def _parse(self, value: str | float) -> float | None:
        if isinstance(value, str) and self.or_none:
            if label_key(value) in ("none", "nolimit", "unlimited"):
                return None
            if means_zero(value):
                raise CellError(f"is {quoted(value)}. Type none for no limit, or 0 for zero.")
        if isinstance(value, str):
            require_one_figure(value)
        number = self._as_number(value)
        if not self.least <= number <= self.most:
            fault = "negative" if number < 0 else "out of range"
        elif self.whole and not math.isclose(number, round(number), rel_tol=1e-13, abs_tol=1e-9):
            fault = "not a whole number"
        else:
            return round(number) if self.whole else number
        raise CellError(f"is {quoted(value)}, which is {fault}. Type {self.description}.")

    def _as_number(self, value: str | float) -> float:
        if isinstance(value, Percentage):
            raise CellError(
                f"is shown as a percentage. Set its format to General, and type {self.description}."
            )
        if not isinstance(value, str):
            return value
        text = re.sub(rf"(?i)(?<=\d) ?(?:{self.unit})$", "", tidy(value))
        return parse_number(text, large=self.whole)

    def validation(self) -> dict[str, object] | None:
        if self.or_none:
            return None
        return _between("integer" if self.whole else "decimal", self.least, self.most)

    def shown(self, value: Any) -> object:
        return "none" if value is None else value


class Samples(Number):
    @property
    def description(self) -> str:
        return f"{super().description}, or {NOT_REPORTED} if the district has not reported"

    def read(self, value: object) -> Any:
        is_unknown = isinstance(value, str) and name_key(value) == NOT_REPORTED
        return NOT_REPORTED if is_unknown else super().read(value)

    def validation(self) -> dict[str, object]:
        is_count = "IF(ISNUMBER({cell}),AND({cell}>=0,{cell}=INT({cell})),FALSE)"
        return {"validate": "custom", "value": f'=OR({{cell}}="{NOT_REPORTED}",{is_count})'}


class Seconds(Number):
    @property
    def description(self) -> str:
        return f"{super().description}, or {AUTO}"

    def read(self, value: object) -> Any:
        is_auto = isinstance(value, str) and label_key(value) in (AUTO, "automatic")
        return AUTO if is_auto else super().read(value)

    def validation(self) -> None:
        return None


class Factor(Number):
    """1.5, or 150 %."""

    def _as_number(self, value: str | float) -> float:
        if isinstance(value, str) and tidy(value).endswith("%"):
            return round(parse_number(tidy(value)[:-1]) / 100, 12)
        return float(value) if isinstance(value, Percentage) else super()._as_number(value)


class Percent(Number):
    """Typed in percent, with or without the sign, and held as a fraction."""

    def _parse(self, value: str | float) -> float | None:
        in_percent = super()._parse(value * 100 if isinstance(value, Percentage) else value)
        return in_percent and round(in_percent / 100, 15)

    def shown(self, value: Any) -> object:
        return super().shown(value and round(value * 100, 13))


class Share(Percent):
    """One that is seldom meant to be under 1 %."""

    def doubt(self, value: Any) -> str | None:
        if not (value and value < 0.01):
            return None
        return f"is taken as {self.shown(value):g} %. For {self.shown(value * 100):g} %, type that."


@dataclass(frozen=True)
class Coordinate(Kind):
    hemispheres: str
    most: int

    @property
    def description(self) -> str:
        return f"degrees from -{self.most} to {self.most}"

    def _parse(self, value: str | float) -> float:
        degrees = parse_coordinate(value, self.hemispheres) if isinstance(value, str) else value
        if isinstance(value, Percentage) or not abs(degrees) <= self.most:
            swapped = (
                ", and check whether Latitude and Longitude are swapped"
                if abs(degrees) <= 180
                else ""
            )
            advice = f"Type {self.description}{swapped}."
            raise CellError(f"is {quoted(value)}, which is off the map. {advice}")
        return float(f"{degrees:.15g}")  # as a workbook keeps it, so a CSV file gives the same plan

    def validation(self) -> dict[str, object]:
        return _between("decimal", -self.most, self.most)


@dataclass(frozen=True, eq=False)
class Choice(Kind):
    """Each label has its value, and other ways to spell it."""

    options: Mapping[str, tuple[object, tuple[str, ...]]]

    @property
    def description(self) -> str:
        *others, last = self.options
        return f"{', '.join(others)} or {last}" if others else last

    def _parse(self, value: str | float) -> object:
        text = Identifier().read(value)
        for label, (meaning, spellings) in self.options.items():
            if not text.startswith("-") and label_key(text) in map(label_key, (label, *spellings)):
                return meaning
        hint = did_you_mean(text, self.options)
        raise CellError(f"is {quoted(value)}.{hint} Choose {self.description}.")

    def validation(self) -> dict[str, object]:
        return {"validate": "list", "source": list(self.options)}

    def shown(self, value: Any) -> object:
        labels = (label for label, (meaning, _) in self.options.items() if meaning == value)
        return next(labels, None)


def _between(kind: str, least: float, most: float) -> dict[str, object]:
    return {"validate": kind, "criteria": "between", "minimum": least, "maximum": most}
