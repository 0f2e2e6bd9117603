"""Downloads, from a server on loopback."""

import hashlib
import io
import socket
import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer

import pandas as pd
import pytest
import yaml

import runs
from builders import ROOT
from h2supply.config.load import load_config, load_settings
from h2supply.config.run import Retrieve
from h2supply.errors import H2SupplyError
from h2supply.inputs import retrieve
from h2supply.inputs.downloads import download_of, listed_downloads
from h2supply.workflow.layout import Layout

BODY = b"time,A\n" * 500


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        answer = self.server.answers.pop(0)
        if answer == "hang up":
            return
        self.send_response(answer if isinstance(answer, int) else 200)
        if answer == 429:
            self.send_header("Retry-After", "1")
        body = answer if isinstance(answer, bytes) else BODY
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[:100] if answer == "cut" else body)

    def log_message(self, *_):
        pass


@pytest.fixture
def serve(tmp_path, monkeypatch):
    monkeypatch.setattr(retrieve, "FIRST_PAUSE_S", 0)
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()

        def answering(*answers, body=BODY, sheet="", names="a"):
            server.answers, server.asked = list(answers), []
            (tmp_path / "list.csv").write_text(
                "file,source,repository,commit,path,sha256,sheet\n"
                + "".join(
                    f"svk/{name}.csv,A source,owner/repo,abc,{name} b.csv,"
                    f"{hashlib.sha256(body).hexdigest()},{sheet}\n"
                    for name in names
                )
            )
            url = f"http://127.0.0.1:{server.server_port}"
            return Retrieve(base_url=url, list=str(tmp_path / "list.csv"), attempts=4), server.asked

        yield answering
        server.shutdown()


def test_passing_failures_are_retried_and_a_file_is_fetched_once(serve, tmp_path):
    settings, asked = serve(503, "cut", b"garbled", BODY)
    retrieve.retrieve(settings, tmp_path)
    retrieve.retrieve(settings, tmp_path)
    assert (tmp_path / "svk/a.csv").read_bytes() == BODY
    assert asked == ["/owner/repo/abc/a%20b.csv"] * 4


@pytest.mark.parametrize(
    ("answers", "cause"),
    [
        ([404], "404"),
        ([b"other"] * 4, "checksum"),
        (["cut"] * 4, "broke off"),
        (["hang up"] * 4, "no answer"),
        ([503, "cut", 503, 500], "500"),
    ],
)
def test_a_failed_download_leaves_no_file(serve, tmp_path, answers, cause):
    settings, asked = serve(*answers)
    with pytest.raises(H2SupplyError, match=cause):
        retrieve.retrieve(settings, tmp_path)
    assert len(asked) == len(answers)
    assert not list((tmp_path / "svk").iterdir())


def test_a_missing_file_does_not_stop_the_others(serve, tmp_path):
    with pytest.raises(H2SupplyError, match=r"(?s)2 of 4 .*a\.csv.*404.*c\.csv.*403"):
        retrieve.retrieve(serve(404, BODY, 403, BODY, names="abcd")[0], tmp_path)
    assert sorted(path.name for path in (tmp_path / "svk").iterdir()) == ["b.csv", "d.csv"]


def test_the_servers_wish_for_a_pause_is_kept(serve, tmp_path, monkeypatch, caplog):
    settings, _ = serve(429, BODY)
    monkeypatch.setattr(time, "sleep", (pauses := []).append)
    retrieve.retrieve(settings, tmp_path)
    assert pauses == [1]
    assert "answered 429. Trying again in 1 s." in caplog.text


def test_a_tls_failure_is_called_that_and_is_not_repeated(serve, tmp_path, caplog):
    settings, _ = serve(names="ab")
    plain_server = settings.base_url.replace("http:", "https:")
    with pytest.raises(H2SupplyError, match=r"(?s)2 of 2 .*\(TLS\) failed") as caught:
        retrieve.retrieve(settings.model_copy(update={"base_url": plain_server}), tmp_path)
    assert str(caught.value).count("could not be fetched") == 1
    assert "Trying again" not in caplog.text


def test_a_server_that_is_down_is_tried_for_one_file_only(serve, tmp_path, caplog):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        url = f"http://127.0.0.1:{deaf.getsockname()[1]}"
        settings = serve(names="ab")[0].model_copy(update={"base_url": url})
        with pytest.raises(H2SupplyError, match=r"(?s)2 of 2 .*cannot be reached"):
            retrieve.retrieve(settings, tmp_path)
    assert caplog.text.count("Trying again") == 3


def test_a_workbooks_sheet_is_saved_as_csv(serve, tmp_path):
    pd.DataFrame({"Verk-ID": ["007"]}).to_excel(book := io.BytesIO(), sheet_name="S", index=False)
    retrieve.retrieve(serve(book.getvalue(), body=book.getvalue(), sheet="S")[0], tmp_path)
    assert (tmp_path / "svk/a.csv").read_text().split() == ["Verk-ID", "007"]


@pytest.mark.slow
def test_the_target(serve, tmp_path):
    (tmp_path / "config.yaml").write_text(yaml.safe_dump({"retrieve": serve(BODY)[0].model_dump()}))
    printed = runs.snakemake(tmp_path, "retrieve", "-j1", "--config", "data_dir=my data").stdout
    assert (tmp_path / "my data/svk/a.csv").read_bytes() == BODY
    assert "a.csv: 100%" in printed


def test_the_list_covers_the_measured_run_and_nothing_restricted():
    listed = load_settings().retrieve.list
    layout = Layout(load_config(ROOT / "config/measured.yaml"))
    jobs = [
        job for stage in (layout.sites, layout.demand, layout.market) for job in stage.jobs.values()
    ]
    needed = {path for job in jobs for path in job.paths if path.startswith("data/")}
    assert len(needed) == 25
    assert all(download_of(path, listed) for path in needed)
    folders = {download.file.split("/")[0] for download in listed_downloads(listed)}
    assert not folders & {"nordpool", "hydro", "scenario_2030", "neighbour_prices"}
