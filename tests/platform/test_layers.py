"""The import rules of docs/architecture.md."""

import ast
import subprocess
import sys
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from harness import ROOT
from schedlab_instances.problems import PROBLEMS

PACKAGES = [
    "instances/schedlab_instances",
    "solvers/schedlab_solvers",
    "dashboards/schedlab_dashboards",
    "platform/schedlab",
]
LAYERS = {
    "instances/schedlab_instances": "model files tables problems catalogue",
    "instances/schedlab_instances/tables": "vocabulary cells headers shape columns values changeovers instance reading",
}
FORBIDDEN = {
    "instances": {"numba", "schedlab", "schedlab_solvers", "schedlab_dashboards", "ray", "mlflow"},
    "solvers": {"schedlab", "schedlab_dashboards", "ray", "mlflow"},
    "dashboards": {"schedlab", "schedlab_solvers", "ray", "mlflow"},
}


def imports(path):
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    return {
        name.partition(".")[0] for name in names + [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    }


@pytest.mark.parametrize("folder", FORBIDDEN)
def test_packages_import_only_what_lies_below_them(folder):
    assert set().union(*map(imports, (ROOT / folder).rglob("*.py"))) & FORBIDDEN[folder] == set()


def parts_imported(folder):
    """For each module or folder right within `folder`, the others that it imports."""
    prefix, graph = ".".join(Path(folder).parts[1:]) + ".", defaultdict(set)
    for path in (ROOT / folder).rglob("*.py"):
        own = path.relative_to(ROOT / folder).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert not getattr(node, "level", 0), f"{path}: a relative import would escape this test"
                names = [f"{node.module}.{a.name}" if isinstance(node, ast.ImportFrom) else a.name for a in node.names]
                graph[own] |= {name.removeprefix(prefix).split(".")[0] for name in names if name.startswith(prefix)}
        graph[own].discard(own)
    return graph


@pytest.mark.parametrize("folder", LAYERS)
def test_each_layer_imports_only_those_before_it(folder):
    layers, graph = LAYERS[folder].split(), parts_imported(folder)
    assert {path.parent.name for path in (ROOT / folder).glob("*/__init__.py")} <= set(layers)
    for position, layer in enumerate(layers):
        assert graph[layer] <= set(layers[:position]), layer


@pytest.mark.parametrize("folder", PACKAGES)
def test_imports_between_the_folders_of_a_package_run_one_way(folder):
    graph = parts_imported(folder)
    graph.pop("__init__", None)
    assert set(TopologicalSorter(graph).static_order()) >= graph.keys()  # it raises an error that names any cycle


def test_no_problem_imports_another():
    graph = parts_imported("instances/schedlab_instances/problems")
    folders = {name.replace("-", "_") for name in PROBLEMS}
    assert {folder: graph[folder] & folders for folder in folders} == {folder: set() for folder in folders}


@pytest.mark.parametrize("folder", ["files", "tables"])
def test_no_shared_reader_knows_a_problem_by_name(folder):
    for path in (ROOT / "instances/schedlab_instances" / folder).rglob("*.py"):
        nodes = ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        assert not [node.value for node in nodes if isinstance(node, ast.Constant) and node.value in PROBLEMS], path


@pytest.mark.parametrize(("library", "home"), [("ray", "engine"), ("mlflow", "tracking")])
def test_ray_and_mlflow_each_have_one_home(library, home):
    assert {path.parent.name for path in (ROOT / "platform").rglob("*.py") if library in imports(path)} == {home}


def test_no_folder_shadows_the_standard_platform_module():
    assert [path for path in (ROOT / "platform", ROOT / "tests/platform") if (path / "__init__.py").exists()] == []


def test_help_imports_nothing_heavy():
    script = "import sys, schedlab.cli; print({'numpy', 'polars', 'ray', 'mlflow', 'pydantic'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout == "set()\n"


def test_the_public_api_is_what_was_released():
    import schedlab

    released = "check compare generate load_runs parameters read report run solve solvers tune ui"
    classes = "Comparison InfeasibleScheduleError InputError Parameter Schedule Solution SolverError Sweep Tuning"
    assert sorted(getattr(schedlab, name).__name__ for name in schedlab.__all__) == sorted(
        f"{released} {classes}".split()
    )
