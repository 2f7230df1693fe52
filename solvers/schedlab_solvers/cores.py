"""How many cores this process may keep busy."""

import os
from collections.abc import Iterator
from pathlib import Path, PurePosixPath


def usable_cores(proc: Path = Path("/proc/self")) -> int:
    """The cores that it may run on, or fewer under a cgroup's CPU quota, as in a container.

    A quota of 2.5 cores gives 2: a third worker would starve the time-limited runs of all three.
    """
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    try:
        quotas = [quota for group in _control_groups(proc) if (quota := _quota(group))]
    except (OSError, ValueError):
        quotas = []
    return max(1, int(min([cores, *quotas])))


def _control_groups(proc: Path) -> Iterator[Path]:
    """The folders of the process's CPU cgroup and of its visible ancestors, whose quotas bind it too."""
    groups = {}
    for line in (proc / "cgroup").read_text().splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers or "cpu" in controllers.split(","):
            groups["cgroup" if controllers else "cgroup2"] = PurePosixPath(group)
    for line in (proc / "mountinfo").read_text(errors="replace").splitlines():
        mount, _, source = line.partition(" - ")
        (root, mount_point), kind = mount.split()[3:5], source.split()[0]
        if kind in groups:
            # A container sees its own group at the mount point, under a name that may lie outside it.
            own = groups[kind].relative_to(root) if groups[kind].is_relative_to(root) else PurePosixPath()
            yield from (Path(mount_point, folder) for folder in (own, *own.parents))


def _quota(group: Path) -> float | None:
    """In cores."""
    if (group / "cpu.max").exists():  # version 2
        quota, period = (group / "cpu.max").read_text().split()
    elif (group / "cpu.cfs_quota_us").exists():  # version 1
        quota, period = ((group / f"cpu.cfs_{name}_us").read_text().strip() for name in ("quota", "period"))
    else:
        return None
    return None if quota in ("max", "-1") else int(quota) / int(period)
