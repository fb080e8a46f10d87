"""Tell others: bulletins, notices, the wall's news and drills."""
