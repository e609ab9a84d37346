"""What every method needs to turn stored rows into the core's input, and to name its results."""

from campaigns.evaluation.base import Evaluation, evaluate, one_by_one, optional, or_nan, take_trace
from campaigns.evaluation.fingerprint import digest

__all__ = ["Evaluation", "digest", "evaluate", "one_by_one", "optional", "or_nan", "take_trace"]
