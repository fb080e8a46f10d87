"""The parts of the PSI table reader: a row, its earthquake, and rows from running text."""
