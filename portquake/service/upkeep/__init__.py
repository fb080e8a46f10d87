"""Keep a server well: background work, backups and checks."""
