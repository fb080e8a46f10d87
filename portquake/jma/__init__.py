"""What JMA's telegrams mean, alone and together. Pure: no files, no clock and no store."""
