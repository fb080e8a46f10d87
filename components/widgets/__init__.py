"""Pieces that the pages share. None knows of a page."""
