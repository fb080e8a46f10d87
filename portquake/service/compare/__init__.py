"""Weigh one port against another."""
