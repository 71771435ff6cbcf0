import os
import pickle
import re
import shutil
from functools import cache

import pytest
from playwright.sync_api import expect, sync_playwright

from acceptance.design.kinds import design_plan
from acceptance.plan.requirement import Requirement
from acceptance.trial.store import Trial
from acceptance.web import workers
from acceptance.web.access import Access
from acceptance.web.app import create_app
from acceptance.web.console import Console
from acceptance.web.folder import Folder
from tests.web.serving import Served

REQUIREMENTS = {
    # Accept at 132 units with up to 3 failures.
    "igniter": {"p_good": 0.01, "p_bad": 0.05, "alpha": 0.05},
    # Five units.
    "crimp": {"p_good": 0.01, "p_bad": 0.3, "lower_limit": 40, "unit": "N"},
    "pump": {"mtbf_good": 2000, "mtbf_bad": 1000},
    "weekly": {"mtbf_good": 2000, "mtbf_bad": 1000, "rigs": 8, "inspect_every": 168},
    "seal": {"reliability_good": 0.98, "reliability_bad": 0.9, "shape": 2, "mission": 100},
    "hinge": {"reliability_good": 0.98, "reliability_bad": 0.9, "shape": 2, "mission": 100, "unit": "cycles"},
}
CHROMIUMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
OFF_THE_NETWORK = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]


@cache
def plan_for(kind):
    requirement = Requirement(**{"alpha": 0.1, "beta": 0.1, **REQUIREMENTS[kind]})
    return design_plan(requirement, kind="single-stage")


@pytest.fixture(scope="session")
def room(tmp_path_factory):
    return tmp_path_factory.mktemp("room")


@pytest.fixture
def folder(room):
    """An empty folder. It is always at the same path, so that one server does for every test."""
    shutil.rmtree(room)
    (room / "bench").mkdir(parents=True)
    return room / "bench"


@pytest.fixture
def start(folder):
    """Start a trial of one of the requirements above, in a file named after it."""
    return lambda kind, **identity: Trial.start(folder / f"{kind}.trial", plan_for(kind), **identity)


class InThisProcess:
    """Stands for `Workers`, each of which loads every library again. What would cross is still pickled."""

    def run(self, job, *args, **kwargs):
        task = pickle.loads(pickle.dumps((job, args, kwargs)))
        result, error = pickle.loads(pickle.dumps(workers._outcome(*task)))
        if error:
            raise error
        return result


def console_of(folder, **parts):
    return Console(Folder(folder), **{"designs": InThisProcess(), "documents": InThisProcess(), **parts})


@pytest.fixture
def client_with(folder):
    """A client of the application itself, with no socket."""
    return lambda access=None, **parts: create_app(
        console_of(folder, **parts), access or Access()
    ).test_client()


@pytest.fixture(scope="session")
def app(room):
    """One for all tests, since each compiles its routes and templates."""
    return create_app(console_of(room), Access())


@pytest.fixture
def client(app, folder):
    app.extensions |= {"console": console_of(folder), "access": Access()}
    return app.test_client()


@pytest.fixture
def submit(client):
    """Post a form as a page's script does."""
    token = re.search('name="csrf" content="(.+?)"', client.get("/verify").text)[1]

    def post(address, status=200, **fields):
        response = client.post(
            address, data={"csrf": token, **fields}, headers={"Accept": "application/json"}
        )
        assert response.status_code == status, response.text
        return response.json if response.is_json else response.text

    return post


@pytest.fixture(scope="session")
def served(room):
    """`acceptance serve` on the folder, in a process of its own."""
    (room / "bench").mkdir(exist_ok=True)
    with Served(room / "bench") as server:
        yield server


@pytest.fixture(scope="module")
def browser():
    named = os.environ.get("ACCEPTANCE_CHROMIUM")
    path = next(filter(None, map(shutil.which, [named] if named else CHROMIUMS)), None)
    if path is None:
        pytest.fail(
            f"Chromium was not found as {named or ' or '.join(CHROMIUMS)}. Install it (on Debian: "
            "apt-get install chromium), or set ACCEPTANCE_CHROMIUM to its path.",
            pytrace=False,
        )
    expect.set_options(timeout=30_000)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFF_THE_NETWORK)


@pytest.fixture
def page(browser):
    """A page on which a script error, a breach of the policy or an outside request fails the test."""
    # With no graphics card, a spinner takes a core from the work that it waits for.
    context = browser.new_context(viewport={"width": 1280, "height": 800}, reduced_motion="reduce")
    context.set_default_timeout(60_000)
    opened, faults = context.new_page(), []
    own = re.compile(r"(blob:)?http://127\.0\.0\.1:")
    opened.on("pageerror", lambda error: faults.append(error))
    opened.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
    opened.on("request", lambda request: own.match(request.url) or faults.append(request.url))
    yield opened
    context.close()
    assert faults == []
