import sys

import pytest


@pytest.fixture(autouse=True)
def forgetting_users_modules(tmp_path_factory, monkeypatch):
    """Loading a solver imports its module into this process, where a later test would find it."""
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield
    for name, module in list(sys.modules.items()):
        if str(getattr(module, "__dict__", {}).get("__file__")).startswith(str(tmp_path_factory.getbasetemp())):
            del sys.modules[name]
