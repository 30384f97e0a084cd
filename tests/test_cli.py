"""The command, short of its servers, which the browser tests start."""

import hashlib

import pytest

import unfoldwidgets as uw
from unfoldwidgets import _launch, cli
from unfoldwidgets.datasets import _files


@pytest.fixture
def launched(monkeypatch):
    calls = []
    monkeypatch.setattr(_launch.Server, "run", lambda *call, **_: calls.append(call) or 0)
    return calls


@pytest.mark.parametrize(("flag", "words"), [("--version", uw.__version__), ("--help", "fetch")])
def test_the_command_describes_itself(flag, words, capsys):
    with pytest.raises(SystemExit) as stop:
        cli.main([flag])
    assert stop.value.code == 0 and words in capsys.readouterr().out


def test_the_tutorials_are_copied_and_a_users_work_is_kept(tmp_path, launched):
    first, *others = (tmp_path / path.name for path in _launch.tutorials())
    first.write_text("my work")
    assert cli.main(["--folder", str(tmp_path)]) == 0
    assert first.read_text() == "my work" and others and all(path.exists() for path in others)
    assert f"--LabApp.default_url=/lab/tree/{first.name}" in launched[0]


def test_each_file_is_explored_in_a_new_notebook(tmp_path, launched):
    (file := tmp_path / "it's.csv").write_text("a,b\n0,1\n")
    for _ in range(2):
        cli.main(["--port", "8123", "explore", str(file), "--folder", str(tmp_path)])
    assert sorted(path.name for path in tmp_path.glob("*.ipynb")) == [
        "my-map-1.ipynb",
        "my-map-2.ipynb",
    ]
    assert launched[0][0].port == 8123


def test_a_missing_file_is_named(tmp_path, launched, capsys):
    assert cli.main(["explore", str(tmp_path / "nothing.csv")]) == 1
    assert "nothing.csv" in capsys.readouterr().err and not launched


def test_fetch_gathers_what_it_can_and_names_what_it_cannot(tmp_path, monkeypatch, capsys):
    (tmp_path / "here.txt").write_bytes(b"data")
    source = _files.Source("http://127.0.0.1:9/", hashlib.sha256(b"data").hexdigest())
    monkeypatch.setattr(_files, "SOURCES", {"here.txt": source, "gone.txt": source})
    monkeypatch.setenv(_files.FOLDER_VARIABLE, str(tmp_path))
    assert cli.main(["fetch", str(tmp_path / "class")]) == 1
    assert (tmp_path / "class" / "here.txt").read_bytes() == b"data"
    out, err = capsys.readouterr()
    assert "1 of 2 files" in out and "gone.txt" in err
