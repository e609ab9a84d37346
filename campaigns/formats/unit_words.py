"""Units as people and loggers spell them, in a title, in a row of their own, or beside a number."""

import re
import unicodedata

# By the ending of a column's name, the other spellings, in lower case and without signs.
_SPELLINGS = {
    "m": "meter meters metre metres",
    "ft": "feet foot ift",
    "usft": "ftus usfeet ussurveyft ussurveyfeet sft",
    "hpa": "",
    "mbar": "mb millibar millibars",
    "mmhg": "torr",
    "c": "degc degreesc gradc celsius",
    "f": "degf degreesf fahrenheit",
    "k": "kelvin",
    "percent": "percentrh percentrf percenthr pct prozent",
    "gon": "g gons",
    "deg": "degree degrees",
    **dict.fromkeys(("nm", "um", "mm", "cm", "km", "inhg", "kpa", "pa", "dms", "ppm", "ns"), ""),
    **dict.fromkeys(("hz", "kg", "arcsec", "mgon", "cc", "rad", "psi", "bar", "atm", "yd"), ""),
}
UNITS = {word: unit for unit, more in _SPELLINGS.items() for word in (unit, *more.split())}
_BESIDE = re.compile(r"(.*\d\.?)\s*([^\d\s.,][^\d]{0,15})")


def words_of(text: str) -> list[str]:
    """Part a title into its words, in lower case. “%” is one, and so is a lone “°”."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°")).casefold()
    text = re.sub(r"°(?!\s*[cfk]\b)", " deg ", text).replace("%", " percent ")
    return re.findall(r"[^\W_]+", re.sub("μ(?=[ms])", "u", text))


def unit_of(text: str) -> str:
    """Return the unit that a text is, or an empty one."""
    return "" if "/" in text else UNITS.get("".join(words_of(text)), "")


def stated_in(title: str) -> str:
    """Return the unit with which a title ends, or an empty one."""
    words = words_of(title)
    endings = ("".join(words[start:]) for start in range(max(len(words) - 3, 1), len(words)))
    return next((UNITS[ending] for ending in endings if ending in UNITS), "")


def parted(cell: str) -> tuple[str, str]:
    """Part “562.8 mmHg” into its number and its unit. Without a known one, return the cell."""
    found = _BESIDE.fullmatch(cell)
    unit = unit_of(found[2]) if found else ""
    return (found[1], unit) if found and unit else (cell, "")
