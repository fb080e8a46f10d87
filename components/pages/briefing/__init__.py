"""The Brief page and the wall screen."""
