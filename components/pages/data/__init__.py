"""The Data page and the Add data dialog."""
