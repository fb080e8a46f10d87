"""Send teams, and take their reports."""
