"""Starts Cashroute on a machine that has only Python. See docs/install.md.

python run.py            opens the dashboard
python run.py test       runs the tests: with --quick, for about a minute; the rest goes to pytest
python run.py install    only installs
python run.py wheels     makes a folder of wheels, for a machine that has no package index
python run.py solve ...  runs any other `cashroute` command
"""

# Every Python reads this file, 2.7 too. Each import waits until its syntax is known to be safe.
import sys

from bootstrap.supported import ADVICE

if __name__ == "__main__":
    if sys.version_info < (3, 6):
        sys.exit("This Python is too old. " + ADVICE)

    from bootstrap.interpreter import switch_if_unsuitable

    switch_if_unsuitable(sys.argv)

    from bootstrap.commands import main

    sys.exit(main(sys.argv[1:]))
