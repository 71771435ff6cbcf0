import os
import shutil
import sqlite3
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest

from acceptance.errors import AcceptanceError
from acceptance.files.log import import_log
from acceptance.report.kinds.trial_checks import check_trial
from acceptance.trial import database
from acceptance.trial.store import Trial

OPEN = "import sys; from acceptance.trial.store import Trial; trial = Trial(sys.argv[1])\n"


def writer(trial, script, *arguments):
    command = [sys.executable, "-u", "-c", OPEN + script, trial.path, *map(str, arguments)]
    return subprocess.Popen(command, stdout=subprocess.PIPE, text=True)


def ids(trial):
    audit = check_trial(trial.path)
    assert audit.passed, audit.checks
    return [line.event.id for line in trial.read().lines]


@pytest.mark.slow
def test_every_acknowledged_event_survives_a_kill(start):
    trial, acknowledged = start("endless"), []
    script = "for n in range(10**6): print(trial.record(passed=1, id=f'{sys.argv[2]}-{n}').last.event.id)"
    for run in range(10):
        with writer(trial, script, run) as process:
            first = process.stdout.readline()
            time.sleep(run * 0.0013)
            process.kill()
            lines = (first + process.stdout.read()).split("\n")[:-1]
        held = ids(trial)
        assert lines
        assert held[: len(acknowledged) + len(lines)] == acknowledged + lines
        assert len(held) - len(acknowledged) - len(lines) in (0, 1)  # One may be stored and not yet answered.
        acknowledged = held
    assert trial.record(passed=1).exposure == len(acknowledged) + 1
    assert list(trial.path.parent.iterdir()) == [trial.path]


def test_an_import_that_is_killed_half_written_leaves_nothing(start):
    trial = start("endless")
    trial.record(passed=1, id="before")
    before = trial.path.read_bytes()
    script = (
        "import time; from acceptance.files.log import import_log\n"
        "from acceptance.trial.tables import Tables\n"
        "Tables.save = lambda *_: (print('written'), time.sleep(60))\n"
        "import_log(trial, b'result,note\\n' + (b'pass,' + b'x' * 1500 + b'\\n') * 3000)"
    )
    with writer(trial, script) as process:
        assert process.stdout.readline() == "written\n"
        process.kill()
    assert trial.path.stat().st_size > 10 * len(before)
    assert Path(f"{trial.path}-journal").exists()
    assert ids(trial) == ["before"]
    assert trial.path.read_bytes() == before


@pytest.mark.slow
def test_processes_in_parallel_lose_and_double_nothing(start):
    trial = start("endless")
    script = (
        "for n in range(20): trial.record(passed=1, id=f'{sys.argv[2]}-{n}'); trial.record(passed=1, id=n)"
    )
    for process in [writer(trial, script, name) for name in "abcd"]:
        process.communicate()
        assert process.returncode == 0
    expected = [f"{name}{number}" for name in ("", "a-", "b-", "c-", "d-") for number in range(20)]
    assert sorted(ids(trial)) == sorted(expected)
    assert trial.status().exposure == 100


def test_threads_share_one_trial_and_keep_the_order_of_time(start):
    trial = start("hours")

    def work(unit):
        return [
            trial.record(unit=unit, event=event).entry for event in ("start", "stop") * 4 if trial.status()
        ]

    with ThreadPoolExecutor(8) as pool:
        numbers = [number for numbers in pool.map(work, range(8)) for number in numbers]
    assert sorted(numbers) == list(range(1, 65))
    assert len(ids(trial)) == 64


def test_one_log_imported_by_several_at_once_counts_once(start):
    trial = start("endless")
    with ThreadPoolExecutor(4) as pool:
        added = pool.map(lambda _: import_log(trial, b"result\npass\nfail\n", name="log").added, range(4))
    assert sorted(added) == [0, 0, 0, 2]


def test_only_one_of_several_starts_wins(tmp_path, plans):
    def begin(item):
        try:
            return Trial.start(tmp_path / "a.trial", plans["units"], item=item).identity.item
        except AcceptanceError:
            return None

    with ThreadPoolExecutor(6) as pool:
        assert list(filter(None, pool.map(begin, "abcdef"))) == [Trial(tmp_path / "a.trial").identity.item]
    assert len(list(tmp_path.iterdir())) == 1


@pytest.mark.parametrize("hold", ["BEGIN EXCLUSIVE", "BEGIN IMMEDIATE", "BEGIN; SELECT * FROM entries"])
def test_a_locked_file_gives_a_clear_error(start, monkeypatch, hold):
    trial = start("units")
    monkeypatch.setattr(database, "LOCK_WAIT", 0.05)
    with closing(sqlite3.connect(trial.path, isolation_level=None)) as other:
        for statement in hold.split(";"):
            other.execute(statement).fetchall()
        with pytest.raises(AcceptanceError, match=r"locked by another program\. Nothing was recorded"):
            trial.record(passed=1)
        assert database.is_trial(trial.path)
    assert trial.record(passed=1).entry == 1


def test_a_full_disk_loses_nothing(start, monkeypatch):
    trial, connect, stored = start("units"), database._connect, []

    def cramped(path):
        connection = connect(path)
        connection.execute("PRAGMA max_page_count = 7")
        return connection

    def fill():
        for number in range(100):
            stored.append(trial.record(passed=1, id=number, note="x" * 1000).last.event.id)

    with monkeypatch.context() as patch:
        patch.setattr(database, "_connect", cramped)
        with pytest.raises(AcceptanceError, match=r"The disk is full\. Nothing was recorded"):
            fill()
    assert ids(trial) == stored != []
    assert trial.record(passed=1).entry == len(stored) + 1


@pytest.mark.skipif(sys.platform == "win32", reason="needs a limit on the size of files")
def test_a_write_that_the_system_refuses_loses_nothing(start):
    trial = start("units")
    script = (
        "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000))\n"
        "sys.dont_write_bytecode = True\n"  # Python would keep compiled files that the limit cut short.
        "try:\n"
        "    for n in range(100): trial.record(passed=1, id=n, note='x' * 1000); print(n)\n"
        "except ValueError as error: print(error)"
    )
    *stored, message = writer(trial, script).communicate()[0].splitlines()
    assert "Nothing was recorded" in message
    assert ids(trial) == stored != []


def test_a_failure_to_sync_after_the_commit_does_not_claim_that_nothing_was_recorded(start):
    error = sqlite3.OperationalError("disk I/O error")
    error.sqlite_errorname = "SQLITE_IOERR_DIR_FSYNC"
    with (
        pytest.raises(AcceptanceError, match="The write was made"),
        database.transaction(start("units").path, write=True),
    ):
        raise error


def test_a_write_is_synced_with_a_rollback_journal(start):
    with database.transaction(start("units").path, write=True) as connection:
        settings = [
            connection.execute(f"PRAGMA {name}").fetchone() for name in ("synchronous", "journal_mode")
        ]
    assert settings == [(3,), ("delete",)]


@pytest.fixture
def in_wal_mode(start):
    """A trial, and the open connection of another program that has changed its journal mode."""
    trial = start("units")
    with closing(sqlite3.connect(trial.path, isolation_level=None)) as other:
        assert other.execute("PRAGMA journal_mode = WAL").fetchone() == ("wal",)
        other.execute("SELECT * FROM entries").fetchall()
        yield trial, other


def test_a_copy_lacks_nothing_while_another_program_keeps_wal_mode(in_wal_mode, tmp_path):
    trial, other = in_wal_mode
    assert writer(trial, "for id in 'ab': trial.record(passed=1, id=id)").communicate() == ("", None)
    assert ids(Trial(shutil.copy(trial.path, tmp_path / "copy"))) == ["a", "b"]
    other.close()
    trial.record(passed=1)
    assert trial.path.read_bytes()[18:20] == b"\1\1"  # The header's mark of a rollback journal.


def test_a_write_that_a_reader_holds_in_the_log_says_so(in_wal_mode, monkeypatch):
    trial, other = in_wal_mode
    monkeypatch.setattr(database, "LOCK_WAIT", 0.05)
    other.execute("BEGIN")
    other.execute("SELECT * FROM entries").fetchall()
    with pytest.raises(AcceptanceError, match=r"The write was made, .* a copy of the file would lack"):
        trial.record(passed=1, id="a")
    other.close()
    assert ids(trial) == ["a"]


def test_a_copy_is_a_whole_trial(start, tmp_path):
    trial = start("units")
    trial.record(passed=3)
    copy = Trial(shutil.copy(trial.path, tmp_path / "a copy?#%20é.db"))
    assert (copy.record(passed=1).exposure, trial.status().exposure) == (4, 3)


def test_a_trial_that_is_replaced_while_open_is_not_written_to(start):
    trial = start("units")
    shutil.copy(start("endless").path, trial.path)
    with pytest.raises(AcceptanceError, match="changed since"):
        trial.record(passed=1)


def test_start_works_without_hard_links(start, monkeypatch):
    def refuse(*_):
        raise PermissionError

    monkeypatch.setattr(os, "link", refuse)
    trial = start("units")
    assert trial.record(passed=1).exposure == 1
    assert list(trial.path.parent.iterdir()) == [trial.path]


@pytest.mark.skipif(sys.platform == "win32", reason="needs a umask")
@pytest.mark.parametrize(("umask", "mode"), [(0o002, 0o664), (0o022, 0o644), (0o077, 0o600)])
def test_a_trial_and_its_journal_honour_the_umask(start, umask, mode):
    before = os.umask(umask)
    try:
        trial = start("units")
    finally:
        os.umask(before)
    with database.transaction(trial.path, write=True) as connection:
        connection.execute("DELETE FROM totals")
        assert [file.stat().st_mode & 0o777 for file in trial.path.parent.iterdir()] == [mode, mode]


def test_start_refuses_the_journal_of_a_deleted_trial(tmp_path, plans):
    (tmp_path / "a.trial-journal").write_text("old")
    with pytest.raises(AcceptanceError, match="journal exists"):
        Trial.start(tmp_path / "a.trial", plans["units"])


def test_recording_does_the_same_work_however_long_the_record(start, monkeypatch):
    """Counted in steps of SQLite's own machine, which a scan of any table would multiply."""
    connect, steps = database._connect, []

    def counting(path):
        connection = connect(path)
        connection.set_progress_handler(lambda: steps.append(1), 1)
        return connection

    def work(units):
        trial = start("hours")
        rows = (f"0,U{n},{event},{event}{n}" for n in range(units) for event in ("start", "stop"))
        import_log(trial, "\n".join(["clock,unit,event,event_id", *rows]).encode())
        with monkeypatch.context() as patch:
            patch.setattr(database, "_connect", counting)
            steps.clear()
            trial.record(unit="U1", event="start", clock=1, id="new")
        return len(steps)

    assert 0 < work(1000) <= work(5) + 5
