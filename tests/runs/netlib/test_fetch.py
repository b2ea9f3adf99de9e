"""./quickstart netlib, against a server of our own on loopback."""

import gzip
import hashlib
import re
import shutil
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path

import pytest
from programs import (
    NETLIB,
    ROOT,
    SAMPLES,
    generate,
    needs_netlib,
    read_csv,
    run,
    small_experiments,
    sweep,
    write_csv,
)

TEXT = (SAMPLES / "clean-free.mps").read_bytes()
PUBLISHED = {"a.mps.gz": gzip.compress(TEXT), "deep/b.mps": TEXT + b"* b\n"}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server, wanted = self.server, self.headers.get("Range")
        server.requests.append((self.path, wanted))
        if self.path not in server.files:
            return self.send_error(404)
        whole = server.files[self.path]
        start = int(re.search(r"\d+", wanted)[0]) if wanted and server.has_ranges else 0
        if start >= len(whole):
            return self.send_error(416)
        self.send_response(206 if start else 200)
        if start:
            self.send_header("Content-Range", f"bytes {start}-{len(whole) - 1}/{len(whole)}")
        self.send_header("Content-Length", str(len(whole) - start))
        self.end_headers()
        self.wfile.write(whole[start : server.cuts.pop(self.path, None)])

    def log_message(self, *_):
        pass


@pytest.fixture
def mirror(monkeypatch):
    """It serves `files`, and breaks off once at each of `cuts`."""
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files = {f"/m/our/data/c0/{path}": data for path, data in PUBLISHED.items()}
        server.requests, server.cuts, server.has_ranges = [], {}, True
        monkeypatch.setenv("BU_NETLIB_URL", f"http://127.0.0.1:{server.server_port}/m/")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield server
        server.shutdown()


def fetch(code=0):
    rows = [
        {"name": Path(path).name[0], "repository": "our/data", "commit": "c0", "path": path}
        | {"sha256": hashlib.sha256(data).hexdigest()}
        for path, data in PUBLISHED.items()
    ]
    write_csv("list.csv", rows, lineterminator="\n")
    return run("bash", ROOT / "runs/netlib/fetch.sh", "list.csv", "my folder", code=code).stderr


def held():
    return {path.name: gzip.decompress(path.read_bytes()) for path in Path("my folder").iterdir()}


WHOLE = {"a.mps.gz": TEXT, "b.mps.gz": PUBLISHED["deep/b.mps"]}


def test_it_shows_progress_and_fetches_only_what_is_missing_or_spoilt(mirror):
    assert re.search("1 of 2: a\n.*2 of 2: b\n.*all 2 problems", fetch()) and held() == WHOLE
    fetch()
    assert len(mirror.requests) == 2
    Path("my folder/b.mps.gz").write_bytes(gzip.compress(TEXT))
    fetch()
    assert len(mirror.requests) == 3 and held() == WHOLE


@pytest.mark.parametrize("has_ranges", [True, False])
def test_it_resumes_within_a_file(mirror, has_ranges):
    path = "/m/our/data/c0/deep/b.mps"
    mirror.cuts[path], mirror.has_ranges = 100, has_ranges
    assert "run this again" in fetch(code=1) and not Path("my folder/b.mps.gz").exists()
    fetch()
    assert mirror.requests[2:] == [(path, "bytes=100-")] + [(path, None)] * (not has_ranges)
    assert held() == WHOLE


@pytest.mark.parametrize("begun", [b"junk", TEXT * 9])
def test_a_spoilt_part_is_begun_again(mirror, begun):
    Path("my folder").mkdir()
    Path("my folder/.b.part").write_bytes(begun)
    fetch()
    assert held() == WHOLE


@pytest.mark.parametrize(("served", "cause"), [(b"a login page", "SHA-256"), (None, "404")])
def test_a_wrong_or_absent_file_is_named_and_the_others_still_come(mirror, served, cause):
    del mirror.files["/m/our/data/c0/a.mps.gz"]
    if served:
        mirror.files["/m/our/data/c0/a.mps.gz"] = served
    messages = fetch(code=1)
    assert cause in messages and "still missing: a\n" in messages and list(held()) == ["b.mps.gz"]


@pytest.mark.parametrize("spell", [Path.as_uri, "file://{}".format, lambda path: path.name])
def test_a_mirror_may_be_one_folder_and_needs_no_server(mirror, monkeypatch, spell):
    fetch()
    shutil.move("my folder", "a copy")
    monkeypatch.setenv("BU_NETLIB_URL", "absent")
    assert "no folder absent" in fetch(code=2)
    monkeypatch.setenv("BU_NETLIB_URL", spell(Path("a copy").resolve()))
    fetch()
    assert held() == WHOLE


@needs_netlib
def test_quickstart_gets_all_98_where_the_paper_finds_them(mirror):
    for row in read_csv(ROOT / "runs/netlib/sources.csv"):
        data = (NETLIB / f"{row['name']}.mps.gz").read_bytes()
        place = f"/m/{row['repository']}/{row['commit']}/{row['path']}"
        mirror.files[place] = data if row["path"].endswith(".gz") else gzip.decompress(data)
    assert "all 98 problems" in run(ROOT / "quickstart", "netlib").stderr
    assert len(mirror.requests) == len(list(Path("netlib").iterdir())) == 98
    small = Path(small_experiments())
    small.write_text(small.read_text().replace("netlib: ranges", "netlib: afiro"))
    run("bu-bench", *"paper --only table8 --experiments small.txt --device cpu --out out".split())
    assert {row["problem"] for row in read_csv("out/netlib-1/results.csv")} == {"afiro"}


def test_the_paper_skips_what_a_found_folder_lacks_and_resumes_as_it_began():
    flags = f"paper --only table8 --experiments {small_experiments()} --device cpu --out".split()
    assert "./quickstart netlib" in run("bu-bench", *flags, "none").stderr
    Path("netlib").mkdir()
    assert "has no ranges.mps" in run("bu-bench", *flags, "empty").stderr
    shutil.copy(SAMPLES / "ranges.mps", "netlib")
    assert "skipping" in run("bu-bench", *flags, "none", "--resume").stderr
    assert "skipping" not in run("bu-bench", *flags, "found").stderr


def test_a_folder_stands_for_its_problems_or_traces():
    Path("lps/inner.mps").mkdir(parents=True)
    for name in ("b.MPS", "a.mps.gz", "._a.mps", "notes.txt"):
        Path("lps", name).write_bytes(TEXT if name[0] in "ab" else b"\0")
    rows = sweep("--problem lps/ --problem lps/b.MPS --reps 1 --no-plots")
    assert [(row["problem"], row["status"]) for row in rows] == [("a", "optimal"), ("b", "optimal")]
    run("bu-bench", *"check --device cpu --scheme eta --problem lps".split())
    assert "ends in .trace" in run("bu-bench", "--trace", "lps", code=2).stderr
    run("bu-glpsol", "--record", "lps/first.trace", generate("planted", 9, 9))
    (row,) = sweep("--trace lps --reps 1 --no-plots", out="replay")
    assert (row["problem"], row["status"]) == ("first", "replayed")
