import shutil
import subprocess
import sys

import pyarrow.parquet as pq
import pytest

import schedlab as api
from harness import ROOT, rows, schedlab
from schedlab.store.merging import merge
from schedlab.store.parts import read_part
from schedlab.store.writer import compact
from stores import fill


def scattered(folder, count):
    """A store with one row in each file."""
    experiment = fill(folder, {"a": [list(range(1, count + 1))]})
    (whole,) = experiment.parts.paths()
    table = read_part(whole)
    whole.unlink()
    for index in range(count):
        experiment.parts.add(table.slice(index, 1))
    return experiment


@pytest.mark.parametrize("step", range(1, 8))
def test_sigkill_at_any_step_of_a_compaction_loses_and_repeats_nothing(tmp_path, step):
    experiment = scattered(tmp_path / "one", 3)
    script = f"""
import os, sys
from pathlib import Path
from schedlab.store.parts import Parts
from schedlab.store.writer import compact

steps = []
def die(event, arguments):
    if event in ("os.rename", "os.remove") and str(arguments[0]).startswith("runs"):
        steps.append(event)
        if len(steps) == {step}:
            os.kill(os.getpid(), 9)
sys.addaudithook(die)
compact(Parts(Path("runs")))
"""
    assert subprocess.run([sys.executable, "-c", script], cwd=experiment.folder).returncode == (-9 if step < 7 else 0)
    assert sorted(api.load_runs(experiment.folder)["objective"]) == [1, 2, 3]
    with experiment.writing():
        assert sorted(rows(experiment.folder)["objective"]) == [1, 2, 3]
    assert {path.suffix for path in experiment.parts.folder.iterdir()} == {".parquet"}


def test_small_files_are_merged(tmp_path):
    experiment = scattered(tmp_path / "one", 80)
    compact(experiment.parts)
    assert (len(experiment.parts.paths()), rows(experiment.folder).height) == (1, 80)


def test_a_flipped_bit_in_a_column_that_is_not_asked_for_is_found(tmp_path):
    experiment = scattered(tmp_path / "one", 2)
    path = experiment.parts.paths()[0]
    content, column = bytearray(path.read_bytes()), pq.ParquetFile(path).metadata.row_group(0).column(0)
    content[column.dictionary_page_offset + column.total_compressed_size - 1] ^= 1
    path.write_bytes(content)
    with experiment.writing():
        assert experiment.runs(["objective"])["objective"].to_list() == [2]
    assert not path.exists()


def test_a_store_of_a_later_format_is_refused_and_left_alone(tmp_path):
    experiment = scattered(tmp_path / "one", 1)
    (path,) = experiment.parts.paths()
    pq.write_table(read_part(path).replace_schema_metadata({"schedlab.format_version": "2"}), path)
    with pytest.raises(api.InputError, match="format version 2"), experiment.writing():
        experiment.runs()
    assert path.exists()


def test_merge_keeps_each_run_once_and_prefers_a_finished_one(tmp_path):
    fill(tmp_path / "here", {"a": [[10, None]]})
    fill(tmp_path / "there", {"a": [[99, 20, 30]], "b": [[40]]})
    assert "4 runs added" in schedlab(tmp_path, "merge", "here", "there", "--out", "both").stdout
    assert merge([tmp_path / "there"], tmp_path / "here") == 3
    assert merge([tmp_path / "there"], tmp_path / "here") == 0
    for name in ("both", "here"):
        assert sorted(rows(tmp_path / name)["objective"]) == [10, 20, 30, 40]
    assert api.compare(tmp_path / "both").summary["missing"].to_list() == [0, 2]


def test_a_store_copied_over_an_earlier_copy_of_itself_counts_each_run_once(tmp_path):
    fill(tmp_path / "laptop", {"a": [[10, None, 31]]})
    fill(tmp_path / "desk", {"a": [[10, 20, 30, 40]]})
    fill(tmp_path / "broken", {"a": [[None]]})
    for name in ("broken", "desk"):
        shutil.copytree(tmp_path / name, tmp_path / "laptop", dirs_exist_ok=True)
    assert rows(tmp_path / "laptop").height == 8
    assert sorted(api.load_runs(tmp_path / "laptop")["objective"]) == [10, 20, 30, 40]
    assert api.compare(tmp_path / "laptop").summary.select("runs", "mean_gap").row(0) == (4, 150)

    assert merge([tmp_path / "laptop"], tmp_path / "clean") == 4
    assert merge([], tmp_path / "laptop") == 0
    for name in ("clean", "laptop"):
        assert sorted(rows(tmp_path / name)["objective"]) == [10, 20, 30, 40]


@pytest.mark.parametrize("name", ["sweep", "tuning"])
def test_a_store_of_format_1_opens_whole_and_needs_no_run_again(tmp_path, name):
    shutil.copytree(ROOT / "tests/fixtures/format-1", tmp_path, dirs_exist_ok=True)
    experiment = tmp_path / name
    before = rows(experiment).sort("run_id")
    assert api.load_runs(experiment).sort("run_id").equals(before)
    assert api.compare(experiment).summary["missing"].sum() == 0
    assert "Gantt charts" in api.report(experiment).read_text()
    (api.run if name == "sweep" else api.tune)(experiment / "spec.toml", out=tmp_path, mlflow=False)
    assert rows(experiment).sort("run_id").equals(before)
