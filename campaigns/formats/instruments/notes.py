"""Heights, weather and prism constants that a file gives only in its comments."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace

from campaigns.formats.instruments.survey import Air

_VALUE = r"\s*[:=]?\s*([+-]?\d{1,7}(?:[.,]\d{1,9})?)(?![\d.]*\d)\s*"
_HEIGHTS = {
    "instrument_height": r"H\.?I\.?|IH|inst(?:r|rument)?\.? h(?:eigh)?t|height of instrument",
    "target_height": r"H\.?[RT]\.?|TH|(?:target|rod|prism) h(?:eigh)?t|height of (?:target|rod)",
}
_OPENS_WITH_HEIGHT = re.compile(rf"(?:LS,)?(?:{'|'.join(_HEIGHTS.values())}){_VALUE}", re.I | re.A)
_TEMPERATURE = re.compile(
    rf"\btemp(?:erature)?\.?{_VALUE}(?:[°º]|deg\w*)?\s*(c(?:elsius|entigrade)?|f(?:ahrenheit)?)?\b",
    re.I,
)
_PRESSURE = re.compile(rf"\bpress(?:ure)?\.?{_VALUE}(hpa|mb(?:ar)?|mm ?hg|torr|in ?hg)?", re.I)
_HUMIDITY = re.compile(rf"\bhumid(?:ity)?\.?{_VALUE}", re.I)
_PRISM = re.compile(rf"\bprism(?: const(?:ant)?\.?)?{_VALUE}(mm|m\b)?", re.I)
_APPLIED = re.compile(rf"P\.C\. mm Applied{_VALUE}", re.I)
PRESSURE_UNITS = {
    **dict.fromkeys(("hpa", "mb", "mbar"), "hpa"),
    **dict.fromkeys(("mmhg", "torr"), "mmhg"),
    "inhg": "inhg",
}
Choose = Callable[[str, str, Mapping[str, str]], str]


def _number(match: re.Match[str]) -> float:
    return float(match[1].replace(",", "."))


def ask_temperature_unit(choose: Choose) -> str:
    return choose("temperature_unit", "In which unit are the temperatures?", {"c": "°C", "f": "°F"})


def ask_pressure_unit(choose: Choose) -> str:
    options = {"hpa": "hPa", "mmhg": "mmHg", "inhg": "inHg"}
    return choose("pressure_unit", "In which unit are the pressures?", options)


def heights(text: str) -> Iterator[tuple[str, float, str]]:
    """Return the field, value and unit of each height in a comment that opens with one."""
    if _OPENS_WITH_HEIGHT.match(text.strip()):
        for key, label in _HEIGHTS.items():
            if match := re.search(rf"\b(?:{label}){_VALUE}(m\b)?", text, re.I | re.A):
                yield key, _number(match), (match[2] or "").lower()


def air(text: str, before: Air | None, choose: Choose) -> Air | None:
    """Return the weather as this comment changes it, or None if it says nothing of it."""
    start = now = before or Air()
    # “TEMP 12” is more often a temporary point than a temperature.
    if (match := _TEMPERATURE.search(text)) and (match[2] or re.search("[:=]", match[0])):
        unit = match[2][0].lower() if match[2] else ask_temperature_unit(choose)
        now = replace(now, temperature=_number(match), temperature_unit=unit)
    if match := _PRESSURE.search(text):
        written = (match[2] or "").lower().replace(" ", "")
        unit = PRESSURE_UNITS.get(written) or ask_pressure_unit(choose)
        now = replace(now, pressure=_number(match), pressure_unit=unit)
    if match := _HUMIDITY.search(text):
        now = replace(now, humidity_percent=_number(match))
    return None if now is start else now


def applied_prism(text: str) -> dict[str, object]:
    """Return the settings of a shot from the note that Sokkia and Carlson write."""
    if not (match := _APPLIED.search(text)):
        return {}
    return {"prism_constant_m": _number(match) / 1000, "prism_constant_applied": True}


def instrument_settings(text: str, nikon: bool) -> dict[str, object]:
    """Read “Temp:20C Press:1013hPa Prism:30”: what the instrument corrects its distances with.

    Nikon writes 30 for the prism that others call −30 mm.
    """
    settings: dict[str, object] = {}
    if _TEMPERATURE.search(text) and _PRESSURE.search(text):
        settings["ppm_applied"] = True
    if (match := _PRISM.search(text)) and re.search("[:=]", match[0]):
        constant = _number(match) / (1 if (match[2] or "").lower() == "m" else 1000)
        # A negative value on a Nikon may be meant in either convention.
        known = None if constant < 0 else 0 - constant
        settings["prism_constant_m"] = known if nikon else constant
        settings["prism_constant_applied"] = True
    return settings
