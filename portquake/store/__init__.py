"""What came in, kept for good. Rows are only ever added; everything else is derived from them."""
