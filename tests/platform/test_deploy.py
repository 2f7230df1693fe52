"""The files for Kubernetes agree with each other and with the package."""

import re
import tomllib

import yaml

from harness import ROOT

DOCKERFILE = (ROOT / "deploy/Dockerfile").read_text()
CLUSTER = yaml.safe_load((ROOT / "deploy/rayjob.yaml").read_text())["spec"]["rayClusterSpec"]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())


def test_the_manifest_names_the_image_that_the_dockerfile_builds():
    groups = [CLUSTER["headGroupSpec"], *CLUSTER["workerGroupSpecs"]]
    images = {container["image"] for group in groups for container in group["template"]["spec"]["containers"]}
    assert images == set(re.findall(r"--tag (\S+)", DOCKERFILE)) == {f"schedlab:{PROJECT['project']['version']}"}
    assert f"ray=={CLUSTER['rayVersion']}" in (ROOT / "constraints.txt").read_text().split()


def test_the_image_gets_every_package():
    copied = {name for line in re.findall(r"^COPY (.*) \S+$", DOCKERFILE, re.MULTILINE) for name in line.split()}
    packages = PROJECT["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]
    assert {package.partition("/")[0] for package in packages} <= copied
    assert all((ROOT / name).exists() for name in copied)
