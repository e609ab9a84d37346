"""Angle protocols and levelling."""
