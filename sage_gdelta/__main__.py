"""``python -m sage_gdelta`` is the command ``gdelta``."""

import sys

from ._cli import main

if __name__ == "__main__":
    sys.exit(main())
