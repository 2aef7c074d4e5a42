import sys

from swabs_xl.cli import main

sys.exit(main())
