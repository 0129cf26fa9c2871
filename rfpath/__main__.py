"""`python -m rfpath`."""

import sys

from rfpath.cli.main import main

sys.exit(main())
