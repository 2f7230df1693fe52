"""Asking a cluster's autoscaler for cores, for no longer than the driver lives.

Ray keeps one such request for the whole cluster, until another replaces it. So the drivers do not make it themselves.
They report to one actor, which outlives them, asks for the sum, and forgets a driver that has fallen silent.
"""

import os
import secrets
import threading
import time
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

import ray
from ray.autoscaler.sdk import request_resources

_MOST_CORES = 10_000  # Ray lists them one by one
_SILENCE_SECONDS = 15  # a driver reports every second, and asks again if it was forgotten
_WITHDRAWAL_SECONDS = 10
_ON_THE_HEAD = {"node:__internal_head__": 0.001}  # the one node that is never scaled away


class Demand:
    def __init__(self) -> None:
        self._driver = secrets.token_hex(8)
        self._keeper: Any = None
        self._report: Future[None] | None = None

    def report(self, wanted: int, held: int) -> None:
        """The cores that this driver could use, and those that it has."""
        if self._report and not self._report.done():
            return
        if self._report is None or self._report.exception():  # a keeper ends when it has no driver left
            options = {"name": "demand", "namespace": "schedlab", "lifetime": "detached", "get_if_exists": True}
            with suppress(ValueError):  # it ended between Ray's two looks for it
                self._keeper = _keeper_class().options(**options).remote()
        if self._keeper:
            self._report = self._keeper.report.remote(self._driver, wanted, held).future()

    def withdraw(self) -> None:
        if self._keeper:
            with suppress(ray.exceptions.RayError):
                ray.get(self._keeper.withdraw.remote(self._driver), timeout=_WITHDRAWAL_SECONDS)


def _keeper_class() -> Any:
    """Sent by value, as the head may have no schedlab."""

    class Keeper:
        def __init__(self) -> None:
            self._drivers: dict[str, tuple[int, int, float]] = {}
            self._requested = 0
            self._lock = threading.RLock()
            threading.Thread(target=self._watch, daemon=True).start()

        def report(self, driver: str, wanted: int, held: int) -> None:
            with self._lock:
                self._drivers[driver] = wanted, held, time.monotonic()
                self._request()

        def withdraw(self, driver: str) -> None:
            with self._lock:
                self._drivers.pop(driver, None)
                self._request()

        def _request(self) -> None:
            cores = sum(wanted for wanted, _, _ in self._drivers.values())
            if cores:
                # The request is for the cluster's whole size, so it must cover what other programs occupy.
                busy = ray.cluster_resources().get("CPU", 0) - ray.available_resources().get("CPU", 0)
                cores += max(0, round(busy) - sum(held for _, held, _ in self._drivers.values()))
            cores = min(cores, _MOST_CORES)
            if not 0.8 * self._requested <= cores <= self._requested:  # a small drop is not worth a new request
                request_resources(num_cpus=cores)
                self._requested = cores

        def _watch(self) -> None:
            needed_at = time.monotonic()
            while True:
                time.sleep(1)
                with self._lock:
                    now = time.monotonic()
                    for driver, (_, _, heard_at) in list(self._drivers.items()):
                        if now - heard_at > _SILENCE_SECONDS:
                            self.withdraw(driver)
                    if self._drivers:
                        needed_at = now
                    elif now - needed_at > _SILENCE_SECONDS:
                        os._exit(0)

    return ray.remote(num_cpus=0, resources=_ON_THE_HEAD)(Keeper)
