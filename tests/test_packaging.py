"""The wheel works away from the checkout, and both ways of serving keep to this computer."""

import http.client
import json
import os
import shutil
import socket
import subprocess
import sys
import time
import tomllib
import zipfile
from contextlib import closing, contextmanager
from pathlib import Path

import editables
import psutil
import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The unpacked wheel, as it lies in site-packages."""
    folder = tmp_path_factory.mktemp("wheel")
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", folder]
    subprocess.run(build, cwd=ROOT, check=True)
    with zipfile.ZipFile(next(folder.glob("*.whl"))) as wheel:
        wheel.extractall(folder / "site")
    return folder / "site"


def python(site, folder, *arguments):
    environment = os.environ | {"PYTHONPATH": str(site)}
    command = [sys.executable, *arguments]
    return subprocess.check_output(command, cwd=folder, env=environment, encoding="utf-8")


def handshake_status(port, host):
    """Of the WebSocket, through which all of a page's data goes."""
    headers = {
        "Host": f"{host}:{port}",
        "Connection": "Upgrade",
        "Upgrade": "websocket",
        "Sec-WebSocket-Version": "13",
        "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
    }
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=30)) as connection:
        connection.request("GET", "/_stcore/stream", headers=headers)
        return connection.getresponse().status


@contextmanager
def listening(command, site, folder):
    """Starts ``command`` with a free port at its end, and gives the addresses it listens on."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    environment = os.environ | {"PYTHONPATH": str(site)}
    server = subprocess.Popen([sys.executable, *command, str(port)], cwd=folder, env=environment)
    try:
        deadline, addresses = time.monotonic() + 60, []
        while not addresses:
            assert server.poll() is None and time.monotonic() < deadline
            time.sleep(0.1)
            addresses = [
                connection.laddr
                for process in family(server)
                for connection in process.net_connections()
                if connection.status == psutil.CONN_LISTEN
            ]
        yield addresses
    finally:
        for process in family(server) if server.poll() is None else ():
            process.kill()
        server.wait()


def family(server):
    """On Windows, a virtual environment's python.exe starts the real one."""
    top = psutil.Process(server.pid)
    return [*top.children(recursive=True), top]


def test_the_wheel_carries_the_dashboard_inside_its_one_package(site):
    (info,) = site.glob("*.dist-info")
    assert {path.name for path in site.iterdir()} == {"planner", info.name}
    carried = ("app.py", "pages/*.py", ".streamlit/config.toml", "sample_data/**/*.xlsx")
    for pattern in carried:
        in_wheel, in_checkout = (
            {path.relative_to(folder) for path in folder.glob(pattern)}
            for folder in (site / "planner" / "dashboard", ROOT)
        )
        assert in_wheel == in_checkout != set()
    assert "Requires-Dist: mip==" in (info / "METADATA").read_text(encoding="utf-8")


def test_the_wheel_carries_every_file_of_the_package_python_or_not(site):
    files = [path for path in (ROOT / "planner").rglob("*") if path.is_file()]
    own = [path for path in files if not {"__pycache__", ".DS_Store"} & set(path.parts)]
    assert {".typ", ".typed"} <= {path.suffix for path in own}
    assert [path for path in own if not (site / path.relative_to(ROOT)).exists()] == []


def test_an_editable_install_works_from_a_folder_with_an_accent_in_any_code_page(tmp_path):
    checkout, site = tmp_path / "Área de trabalho", tmp_path / "site"
    (checkout / "planner").mkdir(parents=True)
    (checkout / "planner" / "__init__.py").touch()
    for name in ("pyproject.toml", "requirements.txt", "hatch_build.py"):
        shutil.copy(ROOT / name, checkout)
    build = "import sys, hatchling.build; hatchling.build.build_editable(sys.argv[1])"
    subprocess.run([sys.executable, "-c", build, tmp_path], cwd=checkout, check=True)
    with zipfile.ZipFile(next(tmp_path.glob("*.whl"))) as wheel:
        wheel.extractall(site)
    (path_file,) = site.glob("*.pth")
    assert path_file.read_bytes().isascii()
    shutil.copytree(Path(editables.__file__).parent, site / "editables")
    script = "import site; site.addsitedir('site'); import planner; print(planner.__file__)"
    found = python("", tmp_path, "-IS", "-X", "utf8", "-c", script)
    assert Path(found.strip()).samefile(checkout / "planner" / "__init__.py")


def test_the_wheel_solves_its_own_sample(site, tmp_path):
    script = "from planner.generator.samples import SAMPLES; print(SAMPLES[0].paths[0])"
    sample = python(site, tmp_path, "-X", "utf8", "-c", script).strip()
    assert Path(sample).is_relative_to(site)
    result = json.loads(python(site, tmp_path, "-m", "planner", "solve", sample, "--json"))
    assert result["status"] == "optimal"


def test_importing_the_package_loads_neither_streamlit_nor_a_solver(site, tmp_path):
    loaded = python(site, tmp_path, "-c", "import sys, planner; print(*sys.modules)").split()
    assert "planner" in loaded
    assert not {"streamlit", "mip", "highspy"} & set(loaded)


@pytest.mark.parametrize(
    "command",
    [
        ["-m", "planner", "serve", "--no-browser", "--port"],
        ["-m", "streamlit", "run", ROOT / "app.py", "--server.headless=true", "--server.port"],
    ],
    ids=["planner serve", "streamlit run"],
)
def test_the_server_listens_on_loopback_and_refuses_a_foreign_host(command, site, tmp_path):
    with listening(command, site, tmp_path) as addresses:
        ((address, port),) = addresses
        assert address == "127.0.0.1"
        assert handshake_status(port, "localhost") == 101
        assert handshake_status(port, "elsewhere.example") == 403


def test_no_usage_statistics_are_sent():
    settings = tomllib.loads((ROOT / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    assert settings["browser"]["gatherUsageStats"] is False
