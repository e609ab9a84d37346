"""The shared models. Records are written through `campaigns.records.save` only."""

from campaigns.models.base import CampaignRecord, Importable, Measurement, Record
from campaigns.models.bin import BinEntry
from campaigns.models.campaign import Campaign, CampaignState, Link, Member, Role
from campaigns.models.certified import CertifiedLength
from campaigns.models.convention import DerivedConvention
from campaigns.models.field import Photo, Receipt
from campaigns.models.files import File, FilePart, ImportState, Upload
from campaigns.models.instrument import Calibration, Instrument
from campaigns.models.jobs import Change, Heartbeat, Job, JobState, Queue
from campaigns.models.protocol import Protocol, State
from campaigns.models.results import Dependency, Doubt, Program, Recipe, Reduction, Result, Status
from campaigns.models.station import Station
from campaigns.models.trials import Trial, TrialRow
from campaigns.models.weather import MetReading

__all__ = [
    "BinEntry",
    "Calibration",
    "Campaign",
    "CampaignRecord",
    "CampaignState",
    "CertifiedLength",
    "Change",
    "Dependency",
    "DerivedConvention",
    "Doubt",
    "File",
    "FilePart",
    "Heartbeat",
    "ImportState",
    "Importable",
    "Instrument",
    "Job",
    "JobState",
    "Link",
    "Measurement",
    "Member",
    "MetReading",
    "Photo",
    "Program",
    "Protocol",
    "Queue",
    "Receipt",
    "Recipe",
    "Record",
    "Reduction",
    "Result",
    "Role",
    "State",
    "Station",
    "Status",
    "Trial",
    "TrialRow",
    "Upload",
]
