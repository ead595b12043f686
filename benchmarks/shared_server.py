"""Page times and edits with 20 viewers and 2 planners during a solve, all on loopback.

    python -m benchmarks.shared_server [--viewers 20] [--rounds 5]

Starts the real server with sign-in. Each planner has a window of Chromium. In a round both paste a
number into Demand, the second on a page that the first has just outdated; then each opens Plan,
Home and Data, timed until they are drawn. Meanwhile each viewer opens Home in a new session every
2 to 6 s. Viewers speak Streamlit's protocol with no browser, since 20 of those would take the
server's cores: they share one sign-in, and are timed until the page's last message arrives.
"""

import argparse
import random
import statistics
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from playwright.sync_api import Browser, sync_playwright
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets import Origin, Subprotocol
from websockets.sync.client import connect

from benchmarks.page_speed import CLICK_AND_TIME
from planner.core.result import Options
from planner.generator import random_plant, showcase_sample
from planner.planning.solves import sound_problem
from planner.runs import Role
from planner.runs.plant_admin import Plants
from planner.solving import solve
from tests.browser.driver import Dashboard, Server, free_port, launch_chromium, serving, wait_for
from tests.browser.provider import account, configure, providing, sign_in

_PLANNERS = ("first", "second")
_MOST_ROUNDS = 5  # the rows of Demand that fit the window
_LONGEST_SECONDS = 900


def open_home(url: str, cookies: dict[str, str]) -> float:
    started, request, seen = time.monotonic(), BackMsg(), b""
    request.rerun_script.query_string = ""
    with connect(
        f"{url.replace('http', 'ws', 1)}/_stcore/stream",
        origin=Origin(url),
        subprotocols=[Subprotocol("streamlit"), Subprotocol(cookies["_streamlit_xsrf"])],
        additional_headers={
            "Cookie": "; ".join(f"{name}={value}" for name, value in cookies.items()),
        },
        proxy=None,
    ) as socket:
        socket.send(request.SerializeToString())
        while not ForwardMsg.FromString(frame := socket.recv(60, False)).HasField(
            "script_finished"
        ):
            seen += frame
        seconds = time.monotonic() - started
    if b"| Item |" not in seen:
        raise AssertionError("A viewer did not get the released plan.")
    return seconds


def view(url: str, cookies: dict[str, str], seed: int, is_over: threading.Event) -> list[float]:
    pauses, times, deadline = random.Random(seed), [], time.monotonic() + _LONGEST_SECONDS
    while not is_over.wait(pauses.uniform(2, 6)) and time.monotonic() < deadline:
        times.append(open_home(url, cookies))
    return times


def plan(planners: list[Dashboard], rounds: int) -> dict[str, list[float]]:
    times: dict[str, list[float]] = {}
    for number in range(rounds):
        for row, planner in enumerate(planners, number * len(planners)):
            planner.paste(row, str(_typed(row)))
        for planner in planners:
            for page in ("Plan", "Home", "Data"):
                entry = planner.page.get_by_test_id("stSidebar").get_by_text(page, exact=True)
                times.setdefault(f"Planners: {page}", []).append(entry.evaluate(CLICK_AND_TIME))
                planner.wait_until_idle()
            planner.open("Data?table=Demand")
    return times


def measure(server: Server, browser: Browser, viewers: int, rounds: int) -> dict[str, list[float]]:
    with (viewer := Dashboard(browser, server)).page.context as context:
        sign_in(viewer, "viewer")
        cookies = {cookie["name"]: cookie["value"] for cookie in context.cookies()}
    planners = [sign_in(Dashboard(browser, server), n, "Data?table=Demand") for n in _PLANNERS]
    hard_plant = random_plant(1, items=54, periods=8, load=0.95)
    options, is_over = Options(time_limit=_LONGEST_SECONDS, gap=0), threading.Event()
    solving = server.store.submit(hard_plant, options, experiment=True)
    with ThreadPoolExecutor(viewers) as pool:
        try:
            wait_for(lambda: server.store.summaries()[0].cost, "the solve's first plan")
            viewing = [pool.submit(view, server.url, cookies, n, is_over) for n in range(viewers)]
            times = plan(planners, rounds)
            if server.store.summaries()[0].state != "running":
                raise AssertionError("The solve ended too soon.")
        finally:
            is_over.set()
            server.store.stop(solving)
            server.finished(solving)
    return {"Viewers: Home": [t for one in viewing for t in one.result()]} | times


def _set_up(server: Server) -> None:
    plants, problem = Plants(server.store.home), showcase_sample()
    plants.set_role(1, "viewer@example.com", Role.VIEWER)
    for name in _PLANNERS:
        plants.set_role(1, f"{name}@example.com", Role.PLANNER)
    server.put_plant(problem)
    result = solve(problem, time_limit=5)
    server.store.release(server.store.save_result(problem, Options(), result, name="Released"))


def _typed(row: int) -> int:
    return 901 + row


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--viewers", type=int, default=20, choices=range(1, 51), metavar="1..50")
    parser.add_argument("--rounds", type=int, default=5, choices=range(1, _MOST_ROUNDS + 1))
    asked, port = parser.parse_args(), free_port()
    accounts = [account(name) for name in ("viewer", *_PLANNERS)]
    with (
        tempfile.TemporaryDirectory() as name,
        providing(folder := Path(name), accounts) as provider,
    ):
        configure(folder / "home", f"http://127.0.0.1:{port}", provider.issuer)
        with serving(folder, port) as server, sync_playwright() as playwright:
            _set_up(server)
            times = measure(server, launch_chromium(playwright), asked.viewers, asked.rounds)
            demand = sound_problem(server.store.latest()).demand
    print("| Who and page | Visits | Median (s) | Longest (s) |\n|---|--:|--:|--:|")
    for page, own in times.items():
        print(f"| {page} | {len(own)} | {statistics.median(own):.2f} | {max(own):.2f} |")
    edits = asked.rounds * len(_PLANNERS)
    lost = sum(demand[row][-1] != _typed(row) for row in range(edits))
    print(f"\n{edits} edits, {lost} lost.")
    return int(lost > 0)


if __name__ == "__main__":
    sys.exit(main())
