#!/bin/sh
# Double-click to start the dashboard on macOS. Closing this window stops it.
# The python3 that comes with macOS is too old, so each name is tried first.
for python in python3 python3.15 python3.14 python3.13 python3.12 python3.11; do
    if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
        exec "$python" "$(dirname "$0")/run.py" "$@"
    fi
done
echo "The planner needs Python 3.11 or newer. Install it from python.org, then start this again." >&2
exit 1
