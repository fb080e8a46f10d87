"""The ``portquake`` command of the Windows bundle, where it lies beside ``app.py``."""

import sys

import app

# Worker processes import this file again.
if __name__ == "__main__":
    sys.exit(app.main())
