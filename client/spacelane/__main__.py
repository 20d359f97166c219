"""`python -m spacelane` is the command line."""

import sys

from spacelane._cli.main import main

sys.exit(main())
