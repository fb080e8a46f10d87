"""From readings and reports to an order in which to inspect the ports."""
