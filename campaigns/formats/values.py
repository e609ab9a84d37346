"""Numbers, dates, times and yes or no, as people write them. What is ambiguous is refused."""

import datetime as dt
import math
import re
import unicodedata
from collections.abc import Iterable

from dateutil import parser as date_parser

_SIGNS = str.maketrans({"−": "-", "–": "-", "‐": "-", "‑": "-"})
_SPACED = re.compile(r"[+-]?\d{1,3}(?:[\s'’]\d{3})+(?:[.,].*)?")
_SPACED_DECIMALS = re.compile(r".*[.,](?:\d{3}\s)+\d{1,3}")
_PLAIN = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?", re.ASCII)
# 1,234 or 1.234: a thousand and more, or a little over one.
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}(?:,\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}(?:\.\d{3})+(?:,\d*)?"),
}
_CLOCK = re.compile(
    r"(\d{1,2})(?:[:.h]|(?=\d\d$))(\d\d)(?::(\d\d(?:[.,]\d{1,3})?))?\s*(?:([ap])\.?m\.?)?", re.ASCII
)
_DECIMAL_MINUTES = re.compile(r"(\d{1,2})[:h ]?(\d\d)[.,](\d+)", re.ASCII)
_YEAR_FIRST = re.compile(r"(\d{4})([-/.]?)(\d{1,2})\2(\d{1,2})", re.ASCII)
_YEAR_LAST = re.compile(r"(\d{1,2})([-/.]) ?(\d{1,2})\2 ?(\d{2,4})", re.ASCII)
_MIDNIGHT = re.compile(r"[ T]0?0:00(?::00(?:\.0+)?)?Z?$")
_SEXAGESIMAL = re.compile(
    r"(\d{1,3})(?: *[-°ºd:] *| +)(\d{1,2})(?: *[-′'’m:] *| +)"
    r"(\d{1,2}(?:[.,]\d{1,9})?) *(?:[″\"”s]|''|′′)?",
    re.ASCII,
)
_PACKED = re.compile(r"(\d{1,3})(?:[.,](\d{1,12}))?", re.ASCII)
_DATE_AND_TIME = re.compile(
    r"(.{6,30}?)(?:T|,? +)(\d{1,2}[:h.]\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?m\.?)?)"
    r" ?(Z|UTC|[+-]\d\d:?\d\d)?",
    re.ASCII | re.IGNORECASE,
)
_MONTHS = {"jän": "Jan", "januar": "Jan", "februar": "Feb", "mär": "Mar", "mrz": "Mar"}
_MONTHS |= {"mai": "May", "juni": "Jun", "juli": "Jul", "okt": "Oct", "dez": "Dec"}
_GERMAN_MONTH = re.compile(rf"\b({'|'.join(_MONTHS)})[a-z]*\b\.?", re.IGNORECASE)
INVISIBLE = "\ufeff\u200b"
YES, NO = {"yes", "y", "true", "1", "x", "ja", "wahr"}, {"no", "n", "false", "0", "nein", "falsch"}


def cleaned(text: str) -> str:
    return unicodedata.normalize("NFC", text.strip().strip(INVISIBLE))


def _compact(text: str) -> str:
    text = text.strip().translate(_SIGNS)
    if _SPACED.fullmatch(text) or _SPACED_DECIMALS.fullmatch(text):
        return re.sub(r"[\s'’]", "", text)
    return text


def _own_mark(text: str) -> str | None:
    """Return the decimal mark that a number shows beyond doubt."""
    if _EITHER.fullmatch(text):
        return None
    for mark, grouped in _GROUPED.items():
        if grouped.fullmatch(text):
            return mark
    return next((mark for mark in ".," if mark in text), None)


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """Return the decimal marks that these cells prove to be in use."""
    compacted = (_compact(cell) for cell in cells if "," in cell or "." in cell)
    numeric = (text for text in compacted if re.fullmatch(r"[-+\d.,eE]+", text))
    return {mark for text in numeric if (mark := _own_mark(text))}


def reads_either_way(text: str) -> bool:
    """Return whether a number's mark may be a decimal one as well as one of thousands."""
    return text[-4:-3] in (".", ",") and bool(_EITHER.fullmatch(_compact(text)))


def number(text: str, decimal_mark: str | None = "") -> float:
    """Read a number. `decimal_mark` settles 1,234: "" takes any mark as decimal, None refuses."""
    if decimal_mark in (".", "") and _PLAIN.fullmatch(text) and math.isfinite(value := float(text)):
        return value
    compact = _compact(text)
    mark = _own_mark(compact)
    if _EITHER.fullmatch(compact):
        if decimal_mark is None:
            raise ValueError(
                f"“{text}” may have a decimal mark or a thousands separator, and the file does "
                "not show which. Write all numbers with one decimal mark and no separators."
            )
        mark = decimal_mark or compact[-4]
    if mark and _GROUPED[mark].fullmatch(compact):
        compact = compact.replace("," if mark == "." else ".", "")
    compact = compact.replace(",", ".")
    if not _PLAIN.fullmatch(compact) or not math.isfinite(float(compact)):
        raise ValueError(f"“{text}” is not a number.")
    return float(compact)


def whole_number(text: str) -> int:
    if (value := number(text)) % 1:
        raise ValueError(f"“{text}” is not a whole number.")
    return int(value)


def seconds_of_arc(text: str) -> float:
    """Read degrees, minutes and seconds. All three are needed, so that none passes for another."""
    if not (match := _SEXAGESIMAL.fullmatch(text.strip().translate(_SIGNS))):
        raise ValueError(f"“{text}” is not an angle. Write it like 63.9346 or 57-32-28.4.")
    minutes, seconds = int(match[2]), float(match[3].replace(",", "."))
    if minutes >= 60 or seconds >= 60:
        raise ValueError(f"“{text}” has 60 or more minutes or seconds.")
    return int(match[1]) * 3600 + minutes * 60 + seconds


def packed_as_dms(text: str) -> str:
    """Spell DDD.MMSS as 57-32-28.4, by its digits, so that 20.2 is 20-20-00. Leave other text."""
    if not (match := _PACKED.fullmatch(text)):
        return text
    digits = (match[2] or "").ljust(4, "0")
    return f"{match[1]}-{digits[:2]}-{digits[2:4]}.{digits[4:]}".removesuffix(".")


def degrees(text: str, decimal_mark: str | None = "") -> float:
    """Read decimal degrees, or degrees, minutes and seconds, with or without a sign."""
    signed = text.translate(_SIGNS)
    if _SEXAGESIMAL.fullmatch(unsigned := signed.removeprefix("-").removeprefix("+")):
        return seconds_of_arc(unsigned) / (-3600 if signed.startswith("-") else 3600)
    return number(text.rstrip("°º"), decimal_mark)


def number_or_text(text: str) -> float | str:
    """Return the number that a text is, or else the text."""
    try:
        return number(text)
    except ValueError:
        return text.strip()


def plain(value: float) -> str:
    """Write a number so that it reads back the same, without a needless “.0”."""
    return repr(float(value)).removesuffix(".0")


def clock_time(text: str) -> str:
    """Spell a time of day as HH:MM, with seconds if it has any. 24:00 stays 24:00."""
    if match := _CLOCK.fullmatch(text.strip().lower().removesuffix(" uhr")):
        hours, minutes, half = int(match[1]), int(match[2]), match[4]
        seconds = float((match[3] or "0").replace(",", "."))
        if half and 1 <= hours <= 12:
            hours, half = hours % 12 + (12 if half == "p" else 0), None
        in_day = hours < 24 and minutes < 60 and seconds < 60
        if not half and (in_day or (hours, minutes, seconds) == (24, 0, 0)):
            tail = f":{seconds:06.3f}".rstrip("0").rstrip(".") if seconds else ""
            return f"{hours:02}:{minutes:02}{tail}"
    raise ValueError(f"“{text}” is not a time of day. Write it like 14:05 or 14:05:30.")


def seconds_of_day(time: str) -> float:
    """Return the seconds since midnight of a time as `clock_time` spells it."""
    return sum(
        float(part) * unit for part, unit in zip(time.split(":"), (3600, 60, 1), strict=False)
    )


def seconds_with_decimal_minutes(text: str) -> float:
    """Return the seconds since midnight of a time like 19:01.5, or of any other time of day."""
    if match := _DECIMAL_MINUTES.fullmatch(text.strip()):
        return seconds_of_day(clock_time(f"{match[1]}:{match[2]}")) + 60 * float(f"0.{match[3]}")
    return seconds_of_day(clock_time(text))


def date_and_time(text: str) -> tuple[str, str]:
    """Part a date from the time of day after it, if there is one."""
    if not (match := _DATE_AND_TIME.fullmatch(text)):
        return text, ""
    if match[3] and not _MIDNIGHT.search(text):
        raise ValueError(f"“{text}” has a time zone. Give the campaign's local time, without one.")
    return match[1], match[2]


def day_comes_first(cells: Iterable[str]) -> bool | None:
    """Tell from a column of dates like 13/04/2025 whether the day leads; None if it cannot."""
    matches = (_YEAR_LAST.fullmatch(_MIDNIGHT.sub("", cell)) for cell in cells)
    pairs = [(int(match[1]), int(match[3])) for match in matches if match and match[2] != "."]
    day_first, month_first = (any(pair[place] > 12 for pair in pairs) for place in (0, 1))
    return day_first if day_first != month_first else None


def may_swap(text: str) -> bool:
    """Return whether a date reads as another with day and month changed over."""
    match = _YEAR_LAST.fullmatch(text)
    if not match or match[2] == "." or len(match[4]) != 4:
        return False
    return int(match[1]) != int(match[3]) and max(int(match[1]), int(match[3])) <= 12


def _with_month_name(text: str) -> dt.date:
    """Read “3 April 2025” and its kin. Two defaults show whether a part was left out."""
    defaults = (dt.datetime(2000, 1, 1), dt.datetime(2004, 3, 3))
    text = _GERMAN_MONTH.sub(lambda month: _MONTHS.get(month[1].lower(), month[0]), text)
    one, other = (date_parser.parse(text, default=default, ignoretz=True) for default in defaults)
    if one != other or one.time() != dt.time() or str(one.year) not in text:
        raise ValueError
    return one.date()


def date(text: str, day_first: bool | None = None) -> dt.date:
    """Read a date. With dots the day leads; with slashes `day_first` has to say."""
    bare = _MIDNIGHT.sub("", text.strip())
    parts = None
    if (match := _YEAR_FIRST.fullmatch(bare)) and (match[2] or len(bare) == 8):
        parts = int(match[1]), int(match[3]), int(match[4])
    elif match := _YEAR_LAST.fullmatch(bare):
        first, second = int(match[1]), int(match[3])
        if len(match[4]) != 4:
            raise ValueError(f"“{text}” does not say its century. Write it like 1960-06-23.")
        if match[2] == "." or first == second:
            day_first = True
        elif max(first, second) > 12:
            day_first = first > 12
        if day_first is None:
            raise ValueError(f"“{text}” may be day/month or month/day. Write it like 1960-06-23.")
        parts = (int(match[4]), second, first) if day_first else (int(match[4]), first, second)
    try:
        if parts:
            return dt.date(*parts)
        if re.search("[A-Za-zä]{3}", bare):
            return _with_month_name(bare)
    except (ValueError, OverflowError):
        pass
    if re.fullmatch(r"[1-5]\d{4}(?:[.,]\d+)?", bare):
        raise ValueError(
            f"“{text}” is not a date, but may be a spreadsheet's count of days. Format the cell as "
            "a date, or write it like 1960-06-23."
        )
    raise ValueError(f"“{text}” is not a date. Write it like 1960-06-23.")


def yes_or_no(text: str) -> bool:
    word = text.strip().lower()
    if word not in YES | NO:
        raise ValueError(f"“{text}” is neither yes nor no.")
    return word in YES
