"""What users do with a store. Pages, routes and commands all come through here."""
