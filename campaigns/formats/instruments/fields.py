"""Numbers and angles as instruments write them. A blank field has no value."""

import re

from campaigns.formats.instruments.survey import Angle, Length

# No exponents and few digits, so that nothing can overflow.
_NUMBER = re.compile(r"([+-]?)(?=\.?\d)(\d{0,16})(?:\.(\d{0,20}))?", re.ASCII)
_CIRCLE = {"gon": 400, "deg": 360, "mil": 6400}


def _parts(text: str) -> tuple[str, ...]:
    if not (match := _NUMBER.fullmatch(text.strip())):
        raise ValueError(f"“{text.strip()[:40]}” is not a number.")
    return match.groups("")


def number(text: str) -> float | None:
    if not text.strip():
        return None
    _parts(text)
    return float(text)


def length(text: str, unit: str) -> Length | None:
    return None if (value := number(text)) is None else Length(value, unit)


def distance(text: str, unit: str) -> Length | None:
    """Instruments write 0 where they measured angles only."""
    value = number(text)
    if value and value < 0:
        raise ValueError(f"The distance {text.strip()} is negative.")
    return Length(value, unit) if value else None


def angle(text: str, unit: str, *, backwards: bool = False, plus_quarters: int = 0) -> Angle | None:
    """Read "gon", "deg", "mil" or "dms" (DDD.MMSSs), in whole numbers so that no digit is lost.

    The angle is negated if `backwards`, then turned by `plus_quarters` right angles.
    """
    if not text.strip():
        return None
    sign, whole, digits = _parts(text)
    if unit == "dms":
        digits = digits.ljust(4, "0")
        minutes, seconds, digits = int(digits[:2]), int(digits[2:4]), digits[4:]
        # Some instruments round 59.6″ up to 60″ and carry nothing.
        if minutes >= 60 or seconds > 60 or (seconds == 60 and digits.strip("0")):
            raise ValueError(f"“{text.strip()}” has 60 or more minutes or seconds.")
        whole = str(int(whole or 0) * 3600 + minutes * 60 + seconds)
    scale = 10 ** len(digits)
    circle = (360 * 3600 if unit == "dms" else _CIRCLE[unit]) * scale
    steps = int(whole + digits)
    if steps > circle:
        raise ValueError(f"“{text.strip()}” is more than a full circle.")
    steps = -steps if (sign == "-") != backwards else steps
    steps = (steps + plus_quarters * circle // 4) % circle
    if unit == "mil":
        return Angle(steps / (16 * scale), "gon")
    if unit != "dms":
        return Angle(steps / scale, unit)
    seconds, fraction = divmod(steps, scale)
    tail = f".{fraction:0{len(digits)}}"[:10] if digits else ""
    return Angle(f"{seconds // 3600}-{seconds // 60 % 60:02}-{seconds % 60:02}{tail}", "dms")


def fullness(cells: list[str]) -> int:
    """Return a size of a line that shrinks with each cell and each last decimal that is cut off."""
    count = max((place for place, cell in enumerate(cells, 1) if cell.strip()), default=0)
    last = cells[count - 1].strip() if count else ""
    return 100 * count + (len(last) - last.index(".") if "." in last else 0)


def zenith(text: str, unit: str) -> Angle | None:
    if (number(text) or 0) < 0:
        raise ValueError(
            f"The zenith angle {text.strip()} is negative. If the file's vertical angles count "
            "from the horizon, its header has to say so."
        )
    return angle(text, unit)


def zenith_from_elevation(text: str, unit: str) -> Angle | None:
    return angle(text, unit, backwards=True, plus_quarters=1)
