"""Recalibrate the damage curve."""
