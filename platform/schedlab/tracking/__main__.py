"""The tracker process: `python -m schedlab.tracking FOLDER FIRST_PAUSE`.

It shows a sweep's progress again and again. A line on its input asks for a last round: `tables`, `whole`, or
`rebuild`, which also checks the runs that claim to be up to date. It prints a line for each sign of progress, and
one that starts with ! for each failure. When its input closes, its driver is gone, and it ends too.
"""

import logging
import os
import queue
import signal
import sys
import threading
import time
import warnings
from contextlib import suppress
from pathlib import Path

_SHORTEST_PAUSE = 5.0
_PAUSE_PER_SECOND_OF_WORK = 40  # keeps the tracker's share of a core too small for time limits to feel
_UNWINDING_SECONDS = 2


def main(folder: Path, pause: float) -> int:
    requests: queue.Queue[str] = queue.Queue()
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))  # unwinding gives the locks back
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    logging.disable(logging.CRITICAL)
    warnings.simplefilter("ignore")
    report, sys.stdout = sys.stdout, sys.stderr  # MLflow prints links
    while True:
        request = None
        with suppress(queue.Empty):
            request = requests.get(timeout=pause)
        began = time.process_time()
        try:
            # Imported late, so that a sweep that ends within the first pause pays nothing.
            from schedlab.store.experiment import Experiment
            from schedlab.tracking.syncing import Extent, sync_once

            extent = {None: Extent.PROGRESS, "tables": Extent.TABLES}.get(request, Extent.WHOLE)
            sync_once(Experiment(folder), extent, lambda: print(file=report, flush=True), distrust=request == "rebuild")
        except Exception as error:
            print("!", " ".join(str(error).split())[:300] or repr(error), file=report, flush=True)
            if request is not None or not requests.empty():  # the driver is waiting, and has waited for one failure
                return 1
        if request is not None:
            return 0
        pause = max(_SHORTEST_PAUSE, _PAUSE_PER_SECOND_OF_WORK * (time.process_time() - began))


def _listen(requests: "queue.Queue[str]") -> None:
    while line := os.read(0, 100):
        requests.put(line.decode().strip())
    with suppress(ProcessLookupError):  # the driver made us the head of a group, which holds any child of ours
        os.killpg(os.getpid(), signal.SIGTERM)
    time.sleep(_UNWINDING_SECONDS)
    os._exit(1)


if __name__ == "__main__":
    os._exit(main(Path(sys.argv[1]), float(sys.argv[2])))
