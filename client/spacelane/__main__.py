"""Runs the command line as `python -m spacelane`."""

import sys

from spacelane._cli.main import main

sys.exit(main())
