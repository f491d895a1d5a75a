"""Lets `python -m q8double` run the command line."""

import sys

from q8double.cli import main

if __name__ == "__main__":
    sys.exit(main())
