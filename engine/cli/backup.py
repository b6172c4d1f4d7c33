"""`cashroute backup` and `cashroute restore`."""

from argparse import Namespace

from engine.base.folders import data_folder
from engine.cli import printing
from engine.cli.inputs import apply_settings
from engine.store.backup import back_up
from engine.store.restore import restore as restore_backup


def backup(arguments: Namespace) -> int:
    """Backs up the data folder, and says where to."""
    apply_settings(arguments)
    path = back_up(arguments.target)
    printing.say(f"Backed up {data_folder()} to {path}. The file is not encrypted.")
    return 0


def restore(arguments: Namespace) -> int:
    """Restores a backup, and says where the earlier data is."""
    apply_settings(arguments)
    earlier = restore_backup(arguments.backup)
    printing.say(f"Restored {arguments.backup} to {data_folder()}.")
    if earlier:
        printing.say(f"What was there before is in {earlier}. Delete it once you do not need it.")
    return 0
