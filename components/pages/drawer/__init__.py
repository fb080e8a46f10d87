"""The Port drawer, which opens over any page."""
