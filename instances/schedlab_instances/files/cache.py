"""Where schedlab keeps what it can download or compile again."""

import os
from pathlib import Path

from platformdirs import user_cache_path


def cache_folder() -> Path:
    return Path(os.environ.get("SCHEDLAB_CACHE") or user_cache_path("schedlab")).absolute()
