import sys

from trustwell.cli import main

sys.exit(main())
