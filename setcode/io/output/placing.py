"""Give a finished file its name, and what belonged to the file that had that name."""

import os
import secrets
import stat
from contextlib import suppress

from setcode.errors import ParameterError


def hidden_name(folder: str) -> str:
    return os.path.join(folder, f".setcode-{secrets.token_hex(8)}.part")


def already_exists(name: str) -> ParameterError:
    return ParameterError(f"{name} already exists; pass --force to overwrite it")


def inherit(file: int | str, old: os.stat_result) -> None:
    """Give a file the owner, group and mode of `old`, as far as this user and file system may."""
    with suppress(OSError):
        os.chown(file, -1, old.st_gid)
    with suppress(OSError):  # before the file is given away; set-user-ID is not for other content
        os.chmod(file, stat.S_IMODE(old.st_mode) & 0o777)
    with suppress(OSError):
        os.chown(file, old.st_uid, -1)


def place(partial: str, target: str, name: str, *, force: bool) -> None:
    """Rename or link `partial` to `target`, which the user knows as `name`."""
    if force:
        os.replace(partial, target)
        return
    try:
        os.link(partial, target)  # unlike a rename, this fails if the target has appeared meanwhile
    except OSError:  # it has; or there are no hard links here, as on FAT
        if os.path.lexists(target):
            raise already_exists(name) from None
        os.rename(partial, target)


def sync_path(path: str) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def sync_folder(folder: str) -> None:
    """Make a rename last. Some folders cannot be opened or synced, and the file is whole anyway."""
    with suppress(OSError):
        sync_path(folder)
