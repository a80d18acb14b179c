"""Where socket files can lie."""

import os
import tempfile

# A socket's whole path may have about a hundred bytes.
LONGEST_FOLDER = 60


def folder_for_sockets() -> tempfile.TemporaryDirectory[str]:
    """A private one, outside the user's folder for temporary files if that lies too deep."""
    is_short = len(os.fsencode(tempfile.gettempdir())) <= LONGEST_FOLDER
    return tempfile.TemporaryDirectory(prefix="pricelearn-", dir=None if is_short else "/tmp")
