"""One server with sign-in, with a released plan, a draft, a planner's group and a viewer."""

import pytest

from planner.runs import Role
from planner.runs.plant_admin import Plants
from tests.browser.driver import Dashboard, free_port, serving
from tests.browser.provider import account, configure, providing, sign_in_unseen
from tests.browser.sign_in.steps import save

ACCOUNTS = [
    account("admin"),
    account("planner", groups=["planning"]),
    account("colleague", groups=["planning"]),
    account("viewer"),
    account("stranger"),
    account("unverified", email="admin@example.com", email_verified=False),
]


@pytest.fixture(scope="package")
def provider(tmp_path_factory):
    with providing(tmp_path_factory.mktemp("provider"), ACCOUNTS) as running:
        yield running


@pytest.fixture(scope="package")
def server(tmp_path_factory, provider):
    folder, port = tmp_path_factory.mktemp("signed-in"), free_port()
    configure(folder / "home", f"http://127.0.0.1:{port}", provider.issuer)
    with serving(folder, port) as running:
        yield running


@pytest.fixture
def plants(server, provider):
    provider.reset()
    server.clear()
    plants = Plants(server.store.home)
    plants.set_role(1, "group:planning", Role.PLANNER)
    plants.set_role(1, "viewer@example.com", Role.VIEWER)
    server.store.release(save(server.store, "Secret released"))
    server.put_plant(server.store.get(save(server.store, "Secret draft")).problem)
    return plants


@pytest.fixture
def window(server, browser, plants):
    """Opens a window in which that account is signed in. With no ``path`` it shows nothing."""
    windows = []

    def opened(name=None, path="", **context):
        windows.append(Dashboard(browser, server, **context))
        if name:
            sign_in_unseen(windows[-1], name)
            if path is not None:
                windows[-1].open(path)
        return windows[-1]

    yield opened
    for one in windows:
        one.page.context.close()
