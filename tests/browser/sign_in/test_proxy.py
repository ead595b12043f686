"""The proxy of docs/server.md, with TLS and sign-in, on loopback."""

import re
import shutil
import subprocess
import sys

import pytest

from planner.generator.samples import SEPARATE_FILES
from planner.runs.store import Store
from tests.browser.driver import ROOT, Dashboard, Server, free_port, listening
from tests.browser.provider import account, configure, providing, sign_in
from tests.browser.sign_in.steps import sign_out

NGINX = shutil.which("nginx") or shutil.which("nginx", path="/usr/sbin")
MANY_GROUPS = [f"{number:036}" for number in range(200)]  # Microsoft's ids are this long


def nginx_command(folder, port, planner_port):
    text = (ROOT / "docs" / "server.md").read_text(encoding="utf-8")
    (block,) = re.findall(r"```nginx\n(.*?)```", text, re.DOTALL)
    for documented, here in {
        "listen 443": f"listen 127.0.0.1:{port}",
        "planner.example.com": "localhost",
        "/etc/ssl/planner": str(folder),
        ":8501": f":{planner_port}",
    }.items():
        assert documented in block
        block = block.replace(documented, here)
    temporary = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    paths = "".join(f"{kind}_temp_path {folder / kind};" for kind in temporary)
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/nginx.pid; error_log stderr; events {{}}"
        f"http {{ access_log off; {paths} {block} }}"
    )
    certificate = (
        "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout key.pem -out cert.pem"
    )
    subprocess.run(["openssl", *certificate.split()], cwd=folder, check=True, capture_output=True)
    return [NGINX, "-c", str(folder / "nginx.conf")]


@pytest.mark.skipif(not NGINX or not shutil.which("openssl"), reason="needs nginx and openssl")
def test_signing_in_uploading_and_downloading_work_through_it(browser, tmp_path):
    home, port, planner_port = tmp_path / "home", free_port(), free_port()
    server = Server(f"https://localhost:{port}", Store(home), tmp_path / "server.log")
    serve = [sys.executable, "-m", "planner", "serve", "--no-browser", f"--port={planner_port}"]
    with providing(tmp_path, [account("admin", groups=MANY_GROUPS)]) as provider:
        configure(home, server.url, provider.issuer)
        with (
            listening(serve, planner_port, server.log, PLANNER_HOME=str(home)),
            listening(nginx_command(tmp_path, port, planner_port), port, tmp_path / "nginx.log"),
        ):
            dashboard = Dashboard(browser, server, ignore_https_errors=True)
            with dashboard.page.context as context:
                sign_in(dashboard, "admin", "Data")
                dashboard.upload(*SEPARATE_FILES)
                dashboard.see("Ready to plan")
                assert dashboard.download("Download the data").read_bytes().startswith(b"PK")
                assert all(cookie["secure"] for cookie in context.cookies(server.url))
                foreign = context.request.get(server.url, headers={"Host": "elsewhere.example"})
                assert foreign.status == 403
                sign_out(dashboard)
    uploaded = server.store.history()[0]
    assert (uploaded.who, uploaded.action) == ("admin@example.com", "Uploaded")
