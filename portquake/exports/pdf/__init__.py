"""The bulletin on paper, drawn with no browser."""
