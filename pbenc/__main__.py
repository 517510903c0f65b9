import sys

from pbenc.cli import main

sys.exit(main())
