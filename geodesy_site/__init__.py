"""Settings, URLs and the processes that run Feldbuch."""

import atexit
import gc


def collect_garbage_rarely() -> None:
    """By default, a third of the time of imports and batches goes into looking for cycles."""
    gc.set_threshold(50_000, 20, 20)
    atexit.register(gc.freeze)
