"""Readers of acceleration records.

Each module has ``recognises(head)``, which looks at a file's first bytes; ``group(source, head)``,
which names the record that the file is a part of, or gives None for a whole record; and ``read(source)``.
"""
