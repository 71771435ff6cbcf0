import os
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from multiprocessing import Pipe
from multiprocessing.connection import Connection

import pytest

from acceptance import parsing
from acceptance.errors import AcceptanceError
from acceptance.web.workers import WAITING, WORKERS, Workers


@pytest.fixture(scope="module")
def workers():
    shared = Workers(60)
    yield shared
    shared.close()


def test_a_job_runs_in_another_process_that_is_used_again(workers):
    assert workers.run(os.getpid) == workers.run(os.getpid) != os.getpid()


def test_a_refusal_keeps_its_key_and_a_fault_is_not_taken_for_one(workers):
    with pytest.raises(AcceptanceError, match="above 0") as refusal:
        workers.run(parsing.positive, "mission", -1)
    assert refusal.value.key == "mission"
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        workers.run(divmod, 1, 0)


def test_a_job_is_stopped_at_the_time_limit():
    with pytest.raises(AcceptanceError, match=r"limit of 0\.2 s"):
        Workers(0.2).run(time.sleep, 600)


def test_a_worker_that_dies_is_replaced():
    workers = Workers(60)
    with pytest.raises(AcceptanceError, match="without a result"):
        workers.run(os._exit, 1)
    assert workers.run(abs, -2) == 2
    workers.close()


def test_designs_that_never_end_hold_up_neither_recording_nor_documents(client_with, start):
    start("igniter")
    designs, (ours, theirs) = Workers(60), Pipe()
    client = client_with(designs=designs)
    with ThreadPoolExecutor(WORKERS + WAITING + 1) as pool:
        # Each waits until our end of the pipe is closed. The one too many is the only one that can finish.
        jobs = [pool.submit(designs.run, Connection.poll, theirs, None) for _ in range(WORKERS + WAITING + 1)]
        with ours:
            assert "busy" in str(next(as_completed(jobs)).exception())
            refused = client.get("/plan?test=mtbf&mtbf_good=777&mtbf_bad=111&alpha=0.1&beta=0.1")
            assert (refused.status_code, 'value="777"' in refused.text) == (503, True)
            assert (
                client.post("/api/trials/igniter.trial/events", json={"id": 1, "passed": 1}).status_code
                == 201
            )
            assert client.get("/trials/igniter.trial/events.csv").status_code == 200
            assert sum(job.done() for job in jobs) == 1
    designs.close()
