"""`python -m pywindsheet`."""

import sys

from pywindsheet.cli import main

if __name__ == "__main__":
    sys.exit(main())
