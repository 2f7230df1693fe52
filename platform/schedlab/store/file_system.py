"""What kind of file system a folder lies on, and whether its locks can be trusted."""

from pathlib import Path
from typing import NamedTuple

import psutil

_NETWORK_KINDS = {
    *("nfs", "nfs4", "lustre", "gpfs", "beegfs", "ceph", "glusterfs", "panfs", "wekafs", "afs"),
    *("cifs", "smb3", "smbfs", "afpfs", "webdav", "9p", "virtiofs"),
}


class FileSystem(NamedTuple):
    kind: str  # as the mount table names it: ext4, nfs4, lustre, fuse.sshfs, ...

    @property
    def is_shared(self) -> bool:
        """Whether other machines may see the same files.

        Their locks may then not exclude ours: NFS with `nolock` or `local_lock`, and Lustre with `localflock`,
        keep locks on each machine, and only the other machine's mount table says so. Lustre with `noflock` has none.
        """
        return self.kind in _NETWORK_KINDS or self.kind.startswith("fuse.")


def file_system(path: Path) -> FileSystem:
    """The file system that holds `path`, which need not exist yet."""
    path = path.resolve()
    mounts = [mount for mount in psutil.disk_partitions(all=True) if path.is_relative_to(mount.mountpoint)]
    # Of two mounts on one folder, the later one hides the earlier.
    innermost = max(reversed(mounts), key=lambda mount: len(mount.mountpoint), default=None)
    return FileSystem(innermost.fstype if innermost else "unknown")
