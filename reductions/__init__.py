"""The reduction core: arrays in, arrays out, with no Django, files or clock.

It works in metres, seconds, radians, pascals and degrees Celsius, and never rounds.
NaN in an input array means "not recorded"; in an output array, "does not apply".
"""

__version__ = "0.1.0"
