"""The damage curve: its forms, its fitting to past earthquakes, and how well it predicts."""
