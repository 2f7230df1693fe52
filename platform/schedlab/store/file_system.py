"""Telling whether other machines may see a folder."""

import os
from pathlib import Path

import psutil

_NETWORK_KINDS = {
    *("nfs", "nfs4", "lustre", "gpfs", "beegfs", "ceph", "glusterfs", "panfs", "wekafs", "afs"),
    *("cifs", "smb3", "smbfs", "afpfs", "webdav", "9p", "virtiofs", "fuse"),
}


def is_networked(path: Path) -> bool:
    """Whether `path`, which need not exist yet, lies on a network file system. SCHEDLAB_NETWORK_FS=1 or 0 decides.

    Other machines' locks may then not exclude ours: NFS with `nolock` or `local_lock`, and Lustre with `localflock`,
    keep locks on each machine, and only the other machine's mount table says so. Lustre with `noflock` has none.
    """
    if (stated := os.environ.get("SCHEDLAB_NETWORK_FS")) in ("0", "1"):
        return stated == "1"
    path = path.resolve()
    mounts = [mount for mount in psutil.disk_partitions(all=True) if path.is_relative_to(mount.mountpoint)]
    # Of two mounts on one folder, the later one hides the earlier.
    innermost = max(reversed(mounts), key=lambda mount: len(mount.mountpoint), default=None)
    return innermost is not None and innermost.fstype.partition(".")[0] in _NETWORK_KINDS
