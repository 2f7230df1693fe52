import io
import threading
import zipfile
from dataclasses import dataclass
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from harness import schedlab
from schedlab_instances.catalogue.best_known import best_known
from schedlab_instances.catalogue.installing import fetch_set, import_sets, is_intact
from schedlab_instances.catalogue.locations import locate
from schedlab_instances.catalogue.sets import SETS, Mirror, PublicSet, checksum
from schedlab_instances.model.checker import check
from schedlab_instances.model.errors import InputError
from schedlab_instances.reading import read_instances

FILES = {"a.txt": b"first\n", "deep/b.txt": b"second\n"}


@dataclass(frozen=True)
class TinySet(PublicSet):
    def checksums(self):
        return {path: checksum(content) for path, content in FILES.items()}


TINY = TinySet("tiny", "tardiness", "this test", "MIT", (Mirror("owner/repository", "abc"),))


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
    assert not list(cache.rglob("*"))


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


@pytest.mark.public_data
def test_fetch_import_show_and_check_as_commands(cache, serve, public_data, tmp_path):
    files = {path.name: path.read_bytes() for path in (public_data / "gomes-jr").iterdir()}
    schedlab(tmp_path, "instances", "fetch", "gomes-jr", "--mirror", serve(SETS["gomes-jr"].mirrors[0], archive(files)))
    schedlab(tmp_path, "instances", "import", public_data / "rubin-gagne")
    assert schedlab(tmp_path, "instances", "list").stdout.count(f"in {cache}") == 2
    assert "best known to schedlab: 4928" in schedlab(tmp_path, "instances", "show", "gomes-jr:INST0801").stdout
    assert schedlab(tmp_path, "check", "rubin-gagne:PROB401").stdout == "feasible, objective 90\n"


@pytest.mark.public_data
@pytest.mark.parametrize("name", SETS)
def test_every_public_instance_has_a_best_known_schedule_that_checks(public_data, name):
    assert is_intact(SETS[name], public_data / name)
    for path in sorted(SETS[name].checksums().keys() - set(SETS[name].companions)):
        for named in read_instances(public_data / name / path):
            best = best_known(named)
            assert check(named.instance, best.schedule(named)) == pytest.approx(best.value, abs=1e-6)
