"""The Inspections page, its forms and its settings."""
