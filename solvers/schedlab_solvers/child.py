"""Starting a silent Python process that imports this very copy of the solvers."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Any

import schedlab_instances


def start_child(program: str, **options: Any) -> subprocess.Popen[bytes]:
    """`options` are those of Popen."""
    folders = [str(Path(__file__).parents[1]), str(Path(schedlab_instances.__file__).parents[1])]
    return subprocess.Popen(
        [sys.executable, "-P", "-c", f"import sys\nsys.path += sys.argv[1:]\n{program}", *folders],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        **options,
    )
