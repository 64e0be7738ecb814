import sys

from roster_core.cli.main import main

sys.exit(main())
