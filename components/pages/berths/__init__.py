"""The Berths page: a module a tab."""
