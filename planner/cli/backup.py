"""``planner backup`` and ``planner restore``."""

from argparse import Namespace

from planner.cli.terminal import SUCCESS, tell
from planner.runs.backups import back_up, restore
from planner.runs.database import default_home


def run_backup(asked: Namespace) -> int:
    back_up(default_home(), asked.file)
    tell(f"All saved work is backed up in {asked.file}.")
    return SUCCESS


def run_restore(asked: Namespace) -> int:
    kept = restore(default_home(), asked.file)
    tell(f"The saved work is now as in {asked.file}.")
    if kept is not None:
        tell(f"The work that it replaced is kept in {kept}.")
    return SUCCESS
