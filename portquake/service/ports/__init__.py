"""Keep the register of ports."""
