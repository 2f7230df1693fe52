import hashlib
import io
import os
import pty
import shutil
import subprocess
import threading
import zipfile
from dataclasses import dataclass
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

import schedlab as api
from harness import COMMAND, ROOT, schedlab, write
from schedlab.single.verification import audit_set
from schedlab_instances.catalogue.audit import bound_faults, schedule_faults
from schedlab_instances.catalogue.best_known import best_known
from schedlab_instances.catalogue.checksum_lists import Recogniser, checksum
from schedlab_instances.catalogue.installing import fetch_set, import_sets, is_intact
from schedlab_instances.catalogue.locations import locate
from schedlab_instances.catalogue.published_tables import PUBLISHED_FOLDER, TABLES
from schedlab_instances.catalogue.reference_tables import read_references
from schedlab_instances.catalogue.sets import SETS, Mirror, PublicSet
from schedlab_instances.catalogue.targets import default_target
from schedlab_instances.model.errors import InputError

FILES = {"a.txt": b"first\n", "deep/b.txt": b"second\n"}


@dataclass(frozen=True)
class TinySet(PublicSet):
    def checksums(self):
        blob_id = hashlib.sha1(b"blob 8\0second\r\n").hexdigest()
        return {"a.txt": checksum(FILES["a.txt"]), "deep/b.txt": blob_id, "notes.txt": checksum(b"notes")}


TINY = TinySet("tiny", "tardiness", "this test", "MIT", (Mirror("owner/repository", "abc"),), ("notes.txt",))


def archive(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as opened:
        for name, data in files.items():
            opened.writestr(name, data)
    return content.getvalue()


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("SCHEDLAB_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("SCHEDLAB_DATA", raising=False)
    return tmp_path / "cache"


@pytest.fixture
def serve(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    server = ThreadingHTTPServer(("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=tmp_path / "served"))
    threading.Thread(target=server.serve_forever, daemon=True).start()

    def put(mirror, content):
        path = tmp_path / "served" / mirror.repository / "zip" / mirror.commit
        path.parent.mkdir(parents=True)
        path.write_bytes(content)
        return f"http://127.0.0.1:{server.server_port}"

    yield put
    server.shutdown()


def test_fetch_verifies_and_uses_no_path_of_the_archive(cache, serve, tmp_path):
    url = serve(TINY.mirrors[0], archive({"../../escaped.txt": b"first\r\n", "x/y": b"second\n", "z": b"other"}))
    progress = []
    folder = fetch_set(TINY, url, lambda done, total: progress.append(done / total))
    assert sorted(path.name for path in cache.rglob("*.txt")) == ["a.txt", "b.txt"]
    assert is_intact(TINY, folder)
    assert progress[-1] == 1
    assert not list(tmp_path.rglob("escaped.txt"))
    assert locate("tiny:b") == [folder / "deep/b.txt"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [(archive({**FILES, "a.txt": b"tampered"}), "checksum"), (archive(FILES)[:-30], "incomplete")],
    ids=["tampered", "cut"],
)
def test_a_bad_download_leaves_nothing(cache, serve, content, cause):
    with pytest.raises(InputError, match=cause):
        fetch_set(TINY, serve(TINY.mirrors[0], content))
    assert not list(cache.rglob("*/*"))


def test_import_takes_any_layout(cache, tmp_path):
    (tmp_path / "stick").mkdir()
    (tmp_path / "stick/renamed").write_bytes(FILES["a.txt"])
    with pytest.raises(InputError, match="1 of 2 files"):
        list(import_sets([TINY], tmp_path / "stick"))
    (tmp_path / "stick/more.zip").write_bytes(archive(FILES))
    assert list(import_sets([TINY], tmp_path / "stick")) == [(TINY, cache / "data/tiny")]


def test_a_missing_set_names_the_command_that_gets_it(cache):
    with pytest.raises(InputError, match="schedlab instances fetch rubin-gagne"):
        locate("rubin-gagne:PROB5*")


def test_a_damaged_archive_does_not_stop_an_import(cache, tmp_path):
    write(tmp_path, "stick/broken.zip", "PK")
    (tmp_path / "stick/whole.zip").write_bytes(archive(FILES))
    with pytest.raises(InputError, match=r"broken\.zip: the archive is incomplete"):
        list(import_sets([TINY], tmp_path / "stick"))
    assert is_intact(TINY, cache / "data/tiny")


def test_every_shipped_table_has_a_source_and_is_found_without_any_set(cache):
    assert {table.file for table in TABLES} == {path.name for path in PUBLISHED_FOLDER.iterdir()}
    (optima,) = locate("reference:cicirello-optima.csv")
    assert read_references(optima)["wt_sds_24"][:2] == (761, 761)


def test_a_table_under_schedlab_data_comes_before_the_shipped_one(cache, tmp_path, monkeypatch):
    own = write(tmp_path, "data/reference/cesaret.csv", "instance,value\n")
    monkeypatch.setenv("SCHEDLAB_DATA", str(tmp_path / "data"))
    assert locate("reference:cesaret.csv") == [own]
    assert locate("reference:atsp.csv") == [PUBLISHED_FOLDER / "atsp.csv"]


def test_a_namesake_of_a_public_instance_gets_no_target(tmp_path):
    assert (
        default_target(
            api.read(write(tmp_path, "wt150_001.json", '{"problem": "tardiness", "processing": [1], "due": [0]}'))
        )
        is None
    )


@pytest.mark.public_data
@pytest.mark.parametrize(
    ("instance", "value", "source"),
    [
        ("cicirello:wt_sds_24", 761, "Tanaka and Araki"),
        ("orlib:wt40.txt#1", 913, "Fujikuma"),
        ("cesaret:Dataslack_100orders_Tao9R5_6", 957.75, "cesaret.csv"),
        ("orlib:sch10.txt#1-h0.6", 841, "Biskup"),
    ],
)
def test_the_default_target_is_the_published_value_and_says_so(instance, value, source):
    target = default_target(api.read(instance))
    assert target.value == pytest.approx(value, abs=1e-3)
    assert source in target.source


def served_set(serve, public_data, name):
    files = {path.name: path.read_bytes() for path in (public_data / name).iterdir()}
    return serve(SETS[name].mirrors[0], archive({file: files[file] for file in SETS[name].instance_files()}))


@pytest.mark.public_data
def test_one_failing_set_does_not_stop_the_others_and_none_needs_its_notes(cache, serve, public_data, tmp_path):
    url = served_set(serve, public_data, "orlib")
    done = schedlab(tmp_path, "instances", "fetch", "cesaret", "orlib", "--mirror", url, status=2)
    assert "error: cesaret: http://127.0.0.1" in done.stderr
    assert is_intact(SETS["orlib"], cache / "data/orlib")


@pytest.mark.public_data
def test_a_cache_of_a_set_that_has_grown_since_stays_usable(cache, public_data):
    (cache / "data/orlib").mkdir(parents=True)
    shutil.copy(public_data / "orlib/wt40.txt", cache / "data/orlib")
    assert api.read("orlib:wt40.txt#2").instance.n == 40
    with pytest.raises(InputError, match=r"lacks 'wt100\.txt'; get it with: schedlab instances fetch orlib"):
        api.read("orlib:wt100.txt#2")


@pytest.mark.public_data
def test_a_missing_set_is_fetched_only_when_asked_or_agreed(cache, serve, public_data, tmp_path, monkeypatch):
    monkeypatch.setenv("SCHEDLAB_MIRROR", served_set(serve, public_data, "gomes-jr"))
    dry_run = ("run", str(ROOT / "experiments/gamma-tenure.toml"), "--dry-run")

    def on_a_terminal(answer):
        ours, theirs = pty.openpty()
        os.write(ours, answer)
        status = subprocess.run([*COMMAND, *dry_run], cwd=tmp_path, stdin=theirs, stderr=theirs).returncode
        assert b"Download it from http://127.0.0.1" in os.read(ours, 4096)
        return status

    assert "--fetch" in schedlab(tmp_path, *dry_run, status=2).stderr
    assert on_a_terminal(b"\n") == 2
    assert not (cache / "data/gomes-jr").exists()
    assert on_a_terminal(b"y\n") == 0
    shutil.rmtree(cache / "data/gomes-jr")
    assert "648 to do" in schedlab(tmp_path, *dry_run, "--fetch").stdout


@pytest.mark.public_data
def test_fetch_import_show_and_check_as_commands(cache, serve, public_data, tmp_path):
    files = {path.name: path.read_bytes() for path in (public_data / "gomes-jr").iterdir()}
    schedlab(tmp_path, "instances", "fetch", "gomes-jr", "--mirror", serve(SETS["gomes-jr"].mirrors[0], archive(files)))
    schedlab(tmp_path, "instances", "import", public_data / "rubin-gagne")
    assert schedlab(tmp_path, "instances", "list").stdout.count(f"in {cache}") == 2
    assert "best known to schedlab: 4928" in schedlab(tmp_path, "instances", "show", "gomes-jr:INST0801").stdout
    assert schedlab(tmp_path, "check", "rubin-gagne:PROB401").stdout == "feasible, objective 90\n"


@pytest.mark.public_data
@pytest.mark.slow
@pytest.mark.parametrize("name", SETS)
def test_every_public_instance_has_a_record_that_checks_and_fits_the_published_values(public_data, name):
    recogniser, folder = Recogniser(SETS[name].checksums()), public_data / name
    at_hand = [path for path in SETS[name].instance_files() if (folder / path).exists()]  # some are samples
    assert all(path in recogniser.paths_of((folder / path).read_bytes()) for path in at_hand)
    audit = audit_set(name)
    assert audit.faults == []
    assert audit.checked == audit.records or audit.checked == len(at_hand) < len(SETS[name].instance_files())


@pytest.mark.public_data
@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"value": 118}, "its schedule gives 119, not 118"),
        ({"sequence": [1, 1]}, "job 1 is scheduled twice"),
        ({"value": 110, "bound": 115}, "its bound 115 cuts off the value 116 of cesaret-early.csv"),
        ({"value": 120, "bound": 120}, "its value 120 passes the bound 119 of cesaret.csv"),
    ],
)
def test_the_audit_finds_a_false_record(change, fault):
    named = api.read("cesaret:Dataslack_10orders_Tao1R1_1")
    record = best_known(named)._replace(**change)
    assert fault in "".join([*schedule_faults(record, named), *bound_faults(record, named)])


@pytest.mark.public_data
def test_a_proof_can_be_repeated(tmp_path):
    done = schedlab(tmp_path, "instances", "verify", "--prove", "cesaret:Dataslack_10orders_Tao1R1_1")
    assert "119 is optimal, as recorded" in done.stdout
