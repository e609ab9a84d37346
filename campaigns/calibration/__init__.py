"""Tests and calibrations of distance meters, and the certification of pillars."""
