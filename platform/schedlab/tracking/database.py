"""The file DIR/mlflow.db: creating it, and opening it safely on any file system."""

import shutil
import sqlite3
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from importlib.metadata import version
from pathlib import Path

from schedlab.files import write_atomically
from schedlab.store import lock
from schedlab.store.file_system import is_networked
from schedlab.tracking.location import mlflow_environment, sqlite_uri
from schedlab_instances.model.errors import InputError

_BUSY_SECONDS = 10  # the UI's queries, and other drivers' updates, hold the database for far less
_LOCK_SECONDS = 120
_CREATION_SECONDS = 600


def template() -> Path:
    """An empty store. MLflow takes many seconds to create one, so that is done once for each of its versions."""
    from schedlab_solvers.compilation import kernel_cache  # it imports numba

    return kernel_cache() / f"mlflow-{version('mlflow')}.db"


def ensure_database(database: Path) -> None:
    """A store that is cut short cannot be opened, so a whole one is moved into place."""
    if database.exists():
        return
    empty = template()
    if not empty.exists():
        with lock.waiting(empty.with_suffix(".lock"), _CREATION_SECONDS):
            if not empty.exists():
                write_atomically(empty, _created_by_mlflow())
    with _sole_writer(database):
        if not database.exists():
            write_atomically(database, empty.read_bytes())


@contextmanager
def reading(database: Path) -> Iterator[sqlite3.Connection]:
    # On a network file system the file is only ever replaced, so it needs no locks.
    mode = "immutable=1" if is_networked(database) else "mode=rw"
    with _naming(database), closing(_connect(database, mode)) as connection:
        yield connection


@contextmanager
def transaction(database: Path) -> Iterator[sqlite3.Connection]:
    """All or nothing, whenever the process dies.

    SQLite relies on file locks, which NFS and Lustre may lack or keep to one machine. There it works on a local
    copy, which then replaces the file, under a lock of our own.
    """
    with _naming(database), ExitStack() as stack:
        file = database
        if is_networked(database):
            stack.enter_context(_sole_writer(database))
            scratch = stack.enter_context(tempfile.TemporaryDirectory())
            file = Path(scratch, database.name)
            for suffix in ("", "-journal"):  # a journal is left where a writer in place was killed
                if Path(f"{database}{suffix}").exists():
                    shutil.copyfile(f"{database}{suffix}", f"{file}{suffix}")
        with closing(_connect(file, "mode=rw")) as connection:
            connection.execute("begin immediate")
            yield connection
            connection.execute("commit")
        if file != database:
            mode = database.stat().st_mode
            write_atomically(database, file.read_bytes())
            Path(f"{database}-journal").unlink(missing_ok=True)
            database.chmod(mode)


def copy_into(database: Path, copy: Path) -> None:
    """The copy may be in use meanwhile."""
    with reading(database) as source, closing(_connect(copy, "mode=rwc")) as target:
        source.backup(target)


@contextmanager
def _sole_writer(database: Path) -> Iterator[None]:
    with lock.waiting(database.with_name(f".{database.name}.lock"), _LOCK_SECONDS):
        yield


def _connect(file: Path, mode: str) -> sqlite3.Connection:
    return sqlite3.connect(f"{file.absolute().as_uri()}?{mode}", _BUSY_SECONDS, isolation_level=None, uri=True)


@contextmanager
def _naming(database: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        is_damaged = getattr(error, "sqlite_errorcode", 0) in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB)
        remedy = "; remove it, and schedlab sync rebuilds it" if is_damaged else ""
        raise InputError(f"{database}: {error}{remedy}") from None


def _created_by_mlflow() -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        empty = Path(scratch, "empty.db")
        create = "import sys, mlflow; mlflow.MlflowClient(sys.argv[1]).search_experiments()"
        command = [sys.executable, "-P", "-c", create, sqlite_uri(empty)]
        done = subprocess.run(command, cwd=scratch, env=mlflow_environment(), capture_output=True, text=True)
        if done.returncode:
            raise InputError(f"MLflow cannot create a database: {done.stderr.strip().rpartition(chr(10))[2]}")
        return empty.read_bytes()
