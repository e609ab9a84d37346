"""Directions, zenith angles and levelling."""
