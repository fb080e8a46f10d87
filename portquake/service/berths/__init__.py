"""Berths' states, quay models and losses."""
