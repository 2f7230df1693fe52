"""The script with which our nodes start a worker process: Ray's own, after the imports that an actor needs.

So those imports happen while the driver is still planning.
"""

import runpy
import signal
import sys
from importlib import import_module

if __name__ == "__main__":
    signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM})  # the node shields only Ray's services from it
    if not sys.flags.safe_path:
        del sys.path[0]  # this folder, whose modules must not hide a user's
    from schedlab.imports import importing_in_bulk, spare_pandas

    with importing_in_bulk():
        from ray.util import serialization_addons

        import_module("schedlab.engine.worker")
        spare_pandas()
    # This would import pydantic and starlette, to pickle objects of theirs that a worker never sends.
    serialization_addons.apply = lambda serialization_context: None
    runpy.run_module("ray._private.workers.default_worker", run_name="__main__")
