"""Times under a header that names a time zone, as loggers write it: “Date Time, GMT+02:00”."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass
from zoneinfo import ZoneInfo

from campaigns.formats import values
from campaigns.formats.dialogue import Dialogue
from campaigns.formats.sheets import Sheet
from campaigns.models import Campaign
from campaigns.tables import Match, normalised, vocabulary

CONVERT, AS_WRITTEN = "convert", "written"


@dataclass(frozen=True)
class Clock:
    """Turns the file's times into the campaign's."""

    own: dt.timezone
    local: ZoneInfo

    def localised(self, date: dt.date, time: str) -> tuple[dt.date, str]:
        start = dt.datetime.combine(date, dt.time(), self.own)
        moment = (start + dt.timedelta(seconds=values.seconds_of_day(time))).astimezone(self.local)
        return moment.date(), values.clock_time(moment.time().isoformat("milliseconds"))


def clock_of(
    sheet: Sheet,
    matches: Mapping[int, Match],
    campaign: Campaign,
    first_day: dt.date | None,
    dialogue: Dialogue,
) -> Clock | None:
    """Ask what is to be done about the header's zone, unless it is the campaign's on that day."""
    titles = [sheet.header[p] for p, m in matches.items() if m.column.target in ("date", "time")]
    zones = ((title, vocabulary.zone_of(title)) for title in titles)
    title, minutes = next((z for z in zones if z[1] is not None and abs(z[1]) < 900), ("", None))
    if minutes is None:
        return None
    own = dt.timezone(dt.timedelta(minutes=minutes))
    options = {
        CONVERT: f"Convert the times to {campaign.time_zone}",
        AS_WRITTEN: "Take the times as they are written",
    }
    default = None
    if f"column:{normalised(title)}" in dialogue.answers:
        default = AS_WRITTEN
    elif first_day and campaign.zone.utcoffset(
        dt.datetime.combine(first_day, dt.time(12))
    ) == own.utcoffset(None):
        default = CONVERT
    text = (
        f"Column “{title}” names a time zone, and the campaign's times are those of "
        f"{campaign.time_zone}. What is to be done?"
    )
    answer = dialogue.ask("time_zone", text, options, default=default)
    if default == AS_WRITTEN and "time_zone" not in dialogue.answers:
        dialogue.tell(f"The times under “{title}” are taken as those of {campaign.time_zone}.")
    return Clock(own, campaign.zone) if answer == CONVERT else None
