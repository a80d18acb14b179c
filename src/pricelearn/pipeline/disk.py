"""Telling a full or read-only disk from a fault in a job, whose log it would cut short too."""

import errno
import os
from pathlib import Path
from tempfile import TemporaryFile

UNWRITABLE = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS)
# A failed job has removed what it wrote, so a disk that it filled has a little room again.
PROBE_BYTES = 2**16


def cannot_write(folder: Path, error: OSError) -> str:
    return f"cannot write to {folder}: {error.strerror}. Finished jobs are kept."


def trouble_with(*folders: Path) -> str | None:
    """Why the first of these that takes no file does not. One that is missing may be made."""
    for folder in folders:
        existing = next(place for place in [folder, *folder.parents] if place.exists())
        try:
            with TemporaryFile(dir=existing) as probe:
                probe.write(os.urandom(PROBE_BYTES))
        except OSError as error:
            return cannot_write(existing, error)
    return None
