"""Readers of acceleration records.

Each format's module has ``recognises(head)``, which looks at a file's first bytes; ``group(source, head)``,
which names the record that the file is a part of, or gives None for a whole record; ``sites(source)``, which
says whose it is as far as the header can be read; and ``read(source)``.

Whatever could change the values' meaning is understood, or else refused or flagged: never passed over.
"""
