"""Starting just those of Ray's services that actors need: its control store (GCS) and the raylet.

`ray.init` and `ray start` also start an API server, an autoscaler, a log monitor and two agents. Each is a Python
process that imports Ray, and together they take most of Ray's start. Ray has switches for only two of them, so this
module leans on its internals, and pyproject.toml allows only the versions of Ray that were tested.
"""

from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from ray._private import services
from ray._private.node import Node
from ray._private.parameter import RayParams

_OBJECT_STORE_BYTES = 256 * 2**20
# Workers that start before any is asked for. More would slow down a small sweep on a large machine.
_MOST_EARLY_WORKERS = 4
_NO_REPORTING: dict[str, Any] = {"enable_metrics_collection": False, "task_events_report_interval_ms": 0}
_PORT_NOT_IN_USE = -1
# The raylet insists on its agents, and ends when they do. `cat` waits on its pipe from the raylet, as they would.
_IDLE = """sh -c "trap '' TERM; exec cat" idle-agent"""
_IDLE_AGENTS = {"--dashboard_agent_command": _IDLE, "--runtime_env_agent_command": _IDLE}


class Services(NamedTuple):
    head: str
    node_id: str
    pids: set[int]


def start_services(ip: str, head: str | None, cores: int, folder: Path) -> Services:
    """Start a node that listens on `ip` and joins `head`, or is one. The system chooses every port."""
    parameters = RayParams(
        node_ip_address=ip,
        gcs_address=head,
        num_cpus=cores,
        num_gpus=0,
        object_store_memory=_OBJECT_STORE_BYTES,
        temp_dir=str(folder),
        worker_path=str(Path(__file__).with_name("ray_worker.py")),
        no_monitor=True,
        include_log_monitor=False,  # type: ignore[arg-type]
        include_dashboard=False,
        webui="",
        _system_config=None if head else dict(_NO_REPORTING),
    )
    _override_raylet_options(_IDLE_AGENTS | {"--num_prestart_python_workers": str(min(cores, _MOST_EARLY_WORKERS))})
    node = _LeanNode(parameters, head=head is None, shutdown_at_exit=False, spawn_reaper=True)
    pids = {info.process.pid for infos in node.all_processes.values() for info in infos}
    return Services(node.gcs_address, node.node_id, pids)


class _LeanNode(Node):
    def start_api_server(self, **_: Any) -> None:
        """Left out. It is also the process that would ask cloud metadata addresses."""

    def start_raylet(self, *arguments: Any, **options: Any) -> None:
        core = import_module("ray._raylet")  # compiled, and without type stubs
        # The raylet waits for its agents to write their ports.
        for name in (
            core.METRICS_AGENT_PORT_NAME,
            core.METRICS_EXPORT_PORT_NAME,
            core.DASHBOARD_AGENT_LISTEN_PORT_NAME,
            core.RUNTIME_ENV_AGENT_PORT_NAME,
        ):
            core.persist_port(self._session_dir, self.node_id, name, _PORT_NOT_IN_USE)
        super().start_raylet(*arguments, **options)


def _override_raylet_options(options: dict[str, str]) -> None:
    start_process = services.start_ray_process

    def overridden(word: str) -> str:
        name = word.partition("=")[0]
        return f"{name}={options[name]}" if name in options else word

    def start(command: list[str], *arguments: Any, **keywords: Any) -> Any:
        return start_process([overridden(word) for word in command], *arguments, **keywords)

    services.start_ray_process = start
