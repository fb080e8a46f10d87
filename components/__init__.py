"""Layout and figures: plain functions from results to components."""
