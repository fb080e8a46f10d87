"""The zip for a PC with no Python, and its trial under Wine."""
