"""python -m schedlab.engine.ray_probe ADDRESS ends with status 0 if a Ray head answers there.

It is a process of its own because `ray.init` tries for many minutes, and cannot be interrupted meanwhile.
"""

import os
import sys

_PATIENCE = {"RAY_py_gcs_connect_timeout_s": "8", "RAY_gcs_rpc_server_connect_timeout_s": "1"}

if __name__ == "__main__":
    os.environ.update(_PATIENCE)
    from ray._private.services import canonicalize_bootstrap_address_or_die
    from ray._raylet import GcsClient  # type: ignore[attr-defined]
    from ray.exceptions import AuthenticationError

    try:
        GcsClient(address=canonicalize_bootstrap_address_or_die(sys.argv[1]))
    except AuthenticationError:
        sys.exit(0)  # it is a Ray, and joining it says what is wrong with the token
