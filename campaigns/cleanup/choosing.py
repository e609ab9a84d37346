"""The records that an act is about, where the user names a whole set-up or file."""

from campaigns import registry
from campaigns.importing.undoing import made_by
from campaigns.models import Measurement, Upload
from campaigns.removal.keys import Key
from campaigns.set_ups.finding import Whole


def of_set_up(whole: Whole) -> list[Key]:
    return [(registry.methods[member.method].model, member.id) for member in whole.members]


def of_file(upload: Upload) -> list[Key]:
    return [key for key in made_by(upload) if issubclass(key[0], Measurement)]
