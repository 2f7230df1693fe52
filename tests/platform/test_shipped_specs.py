"""Every spec under experiments/ works for a user who has nothing but the fetched sets."""

import re
import shutil
import tomllib

import pytest

from harness import ROOT, schedlab
from schedlab_instances.catalogue.sets import SETS

SPECS = sorted((ROOT / "experiments").rglob("*.toml"))


@pytest.fixture(scope="module")
def fetched(public_data, tmp_path_factory):
    """A cache with the sets' instances, and no table of values."""
    cache = tmp_path_factory.mktemp("cache")
    for public in SETS.values():
        for path in public.instance_files():
            if (public_data / public.name / path).exists():
                (cache / "data" / public.name / path).parent.mkdir(parents=True, exist_ok=True)
                (cache / "data" / public.name / path).symlink_to(public_data / public.name / path)
    return cache


@pytest.mark.slow
@pytest.mark.public_data
@pytest.mark.parametrize("spec", SPECS, ids=lambda spec: str(spec.relative_to(ROOT / "experiments")))
def test_a_shipped_spec_passes_a_dry_run(spec, fetched, tmp_path):
    text = spec.read_text(encoding="utf-8")
    peers = dict.fromkeys(re.findall(r"\$\{(\w+)\}", text), shutil.which("true"))
    environment = {"SCHEDLAB_DATA": "", "SCHEDLAB_CACHE": str(fetched), **peers}
    done = schedlab(tmp_path, "tune" if "tune" in tomllib.loads(text) else "run", spec, "--dry-run", env=environment)
    assert done.stdout
    assert list(tmp_path.iterdir()) == []
