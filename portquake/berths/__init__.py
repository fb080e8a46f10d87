"""From a port to its berths: damage states, displacement, berthing and losses."""
