"""The open earthquakes together, and opening and closing them."""
