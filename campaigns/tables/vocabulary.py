"""The English and German titles of field sheets and met loggers, and what each stands for."""

import re
from dataclasses import dataclass
from functools import lru_cache

from campaigns.formats import unit_words

# By the stem of a column's name, its usual titles, in lower case and without spaces or signs.
# After the bar stand those that count only if the table has no better one.
_TITLES = {
    "date": "date datum datetime dateandtime timedate formatteddatetime timestamp zeitstempel "
    "datumzeit datumuhrzeit datumundzeit datumunduhrzeit messdatum localdatetime",
    "time": "time zeit uhrzeit messzeit ortszeit localtime",
    "station": "standpunkt stn stationid stationname | standort messort messstelle location site",
    "from_station": "from von frompoint frompt fromstn vonpunkt anfangspunkt | station stn "
    "standpunkt standpunktnr standpunktnummer occupied occupiedpoint instrumentstation",
    "to_station": "to nach bis topoint topt tostn nachpunkt endpunkt | target targetpoint "
    "targetid ziel zielpunkt zielpunktnr zielpunktnummer",
    "target": "ziel zielpunkt zielpunktnr zielpunktnummer targetpoint targetid",
    "set": "satz satznr round",
    "face_one": "facei face1 faceleft hzi hz1 lagei lage1",
    "face_two": "faceii face2 faceright hzii hz2 lageii lage2",
    "instrument": "gerät geraet messgerät tachymeter totalstation",
    "displayed_distance": "slopedistance slopedist slopelength sd sdist schrägstrecke "
    "schraegstrecke schrägdistanz schraegdistanz schrägentfernung schraegentfernung",
    "instrument_height_from": "hi ih instrumentheight instheight insthgt instht "
    "heightofinstrument instrumentenhöhe instrumentenhoehe instrumenthöhe instrhöhe gerätehöhe "
    "kippachshöhe",
    "instrument_height_to": "ht th hr targetheight tgtheight targetht heightoftarget prismheight "
    "reflectorheight rodheight zielhöhe zielhoehe reflektorhöhe reflektorhoehe prismenhöhe "
    "tafelhöhe zieltafelhöhe",
    "pressure": "stationpressure absolutepressure abspressure abspres abspress qfe stationsdruck "
    "absolutdruck absluftdruck absoluterluftdruck luftdruckabsolut luftdruckabs | pressure press "
    "pres airpressure atmosphericpressure atmpressure p luftdruck druck",
    "dry": "airtemp airtemperature airt airtc airtf tair ta drybulb drytemp drybulbtemp "
    "drybulbtemperature dry lufttemperatur lufttemp trockentemperatur trockentemp | temp "
    "temperature temperatur t",
    "wet": "wet wetbulb wettemp wetbulbtemp wetbulbtemperature psychrowetbulbtemperature tw "
    "feuchttemperatur feuchttemp feuchtkugeltemperatur",
    "humidity": "rh relhum relhumid relhumidity relativehumidity humidity hum rf relfeuchte "
    "relativefeuchte relfeuchtigkeit relativefeuchtigkeit relluftfeuchte relativeluftfeuchte "
    "relluftfeuchtigkeit relativeluftfeuchtigkeit luftfeuchte luftfeuchtigkeit feuchte "
    "feuchtigkeit",
    "vapour": "vapourpressure vaporpressure dampfdruck",
    "note": "notes remark remarks comment comments bemerkung bemerkungen kommentar notiz",
}
# Titles that are used for the quantity, and for another one too.
_DOUBTFUL = {
    "displayed_distance": (
        "distance dist measureddistance length strecke distanz entfernung",
        "may be a slope distance or a horizontal one, and only a slope distance can be reduced",
    ),
    "pressure": (
        "barometricpressure baropressure barometer baro bar bp barometerstand barometrischerdruck",
        "may be reduced to sea level, and only the pressure at the station will do",
    ),
}
WEATHER = ("pressure", "dry", "wet", "humidity", "vapour")
HORIZONTAL = "a horizontal distance, which is no slope distance"
DEW_POINT = "a dew point, which is no wet bulb"
# What looks like a reading, and must not pass for one.
_OTHER = {
    HORIZONTAL: r"\b(hd|hdist|horizontal(distanz|strecke"
    r"|entfernung))\b|\b(h|hz|hor|horiz|horizontale?) (dist|strecke|entf|length)"
    r"|(dist|strecke|entf)\w* (hz|hor)",
    DEW_POINT: r"\b(dew|taupunkt|frost ?point|(td|tdf|dp)\b)",
    "a pressure at sea level, which is not that at the station": r"\b(qnh|qff|m?slp|altimeter)\b"
    r"|(?=.*(pres|druck|baro|hpa|mbar)).*\b(sea|msl|nn|nhn|meeres\w*|red|reduced|reduziert\w*"
    r"|rel|relati\w+)\b",
}
_ENDS = {
    "from": ("from", "atfrom", "atinstrument", "standpunkt", "amstandpunkt"),
    "to": ("to", "atto", "target", "attarget", "ziel", "amziel", "zielpunkt", "amzielpunkt"),
}
# A logger's channel that has no name but its unit.
_CHANNEL = re.compile(r"((ch|channel|kanal|k|c)\d\d?|testo.*|\d{6,}.{0,10})?")
_BY_UNIT = {"c": "dry", "f": "dry", "hpa": "pressure", "mbar": "pressure"}
# What loggers add to a title: serial numbers, a channel, or that the value is a sample or a mean.
_ADDED = re.compile(r"\((LGR |SEN )?S/N.*\)|^Ch: ?\d+ - |_(Avg|Smp)\b")
_ZONE = re.compile(r"\b(?:(?:GMT|UTC) ?(?:([+-])(\d\d?)(?::?(\d\d))?)?|(CES?T|MES?Z))(?![\w/])")
_CLOCK = re.compile(
    r"(?i)[(\[]([a-z]{2,4}[-./: ]+)+[a-z]{2,4}[)\]]|(?-i:\([A-Z]{1,2}[SD]?T(/\w+)?\))"
)


@dataclass(frozen=True)
class Meaning:
    """A stem that a title may stand for. The lowest `rank` among a table's titles gets it."""

    stem: str
    unit: str = ""
    rank: int = 0
    doubt: str = ""
    end: str = ""


def _words() -> dict[str, list[tuple[str, int, str]]]:
    found: dict[str, list[tuple[str, int, str]]] = {}
    for stem, titles in _TITLES.items():
        for rank, some in enumerate(titles.split("|")):
            for title in some.casefold().split():
                found.setdefault(title, []).append((stem, rank, ""))
    for stem, (titles, doubt) in _DOUBTFUL.items():
        found |= {title: [(stem, 3, doubt)] for title in titles.split()}
    return found


WORDS = _words()


def other_quantity(title: str) -> str:
    """Say what a title stands for, if that is easily taken for a reading and is none."""
    text = " ".join(unit_words.words_of(title[:200]))
    return next((what for what, pattern in _OTHER.items() if re.search(pattern, text)), "")


def zone_of(title: str) -> int | None:
    """Return the minutes by which the time zone in a title is ahead of UTC, if it names one."""
    if not (found := _ZONE.search(title.replace("_", " "))):
        return None
    if found[4]:
        return 120 if "S" in found[4] else 60
    return (-1 if found[1] == "-" else 1) * (60 * int(found[2] or 0) + int(found[3] or 0))


def _with_ends(word: str) -> list[tuple[str, int, str, str]]:
    ends = [("", word)] + [
        (end, word.removesuffix(suffix))
        for end, suffixes in _ENDS.items()
        for suffix in suffixes
        if word.endswith(suffix)
    ]
    return [
        (stem, rank, doubt, end)
        for end, rest in ends
        for stem, rank, doubt in WORDS.get(rest, ())
        if not end or stem in WEATHER
    ]


@lru_cache(4096)
def meanings(title: str) -> tuple[Meaning, ...]:
    """Return what a title may stand for. It is a known word, and at most a unit after it."""
    if len(title) > 200 or other_quantity(title):
        return ()
    bare = _CLOCK.sub("", _ZONE.sub("", _ADDED.sub("", title).replace("_", " ")))
    words = unit_words.words_of(bare)
    if words[:1] == ["percent"] and "".join(words) in (*unit_words.UNITS, "percentr"):
        return (Meaning("humidity", "percent", 1),) * (len(words) > 1)
    for cut in range(len(words), -1, -1):
        word, rest = "".join(words[:cut]), "".join(words[cut:])
        # “Temp_C” above a row of units has its unit twice.
        spellings = [rest, rest.removeprefix("in")]
        for middle in range(cut + 1, len(words)):
            pair = {unit_words.UNITS.get("".join(w)) for w in (words[cut:middle], words[middle:])}
            spellings += [one for one in pair if one and len(pair) == 1]
        unit = next((unit_words.UNITS[s] for s in spellings if s in unit_words.UNITS), "")
        if rest and not unit:
            continue
        if found := _with_ends(word):
            unit = unit or {"airtc": "c", "airtf": "f"}.get(word, "")
            return tuple(Meaning(stem, unit, rank, doubt, end) for stem, rank, doubt, end in found)
        stem = "humidity" if rest in ("percentrh", "percentrf") else _BY_UNIT.get(unit)
        if stem and _CHANNEL.fullmatch(word) and (len(rest) > 1 or "°" in title):
            return (Meaning(stem, unit, 2),)
    return ()
