"""From acceleration to PSI, PGA and JMA intensity."""
