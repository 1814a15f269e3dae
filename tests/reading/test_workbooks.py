"""The process that parses a workbook does not depend on its parent's quirks."""

import os
import select
import subprocess
import sys
from pathlib import Path

import pytest
import python_calamine

from tests.builders.files import LONG, LONG_SUM, read, workbook
from zipfvol._reading import limits
from zipfvol._reading.formats import workbook_worker

BOOK = workbook(a=[["Keyword", "Volume"], *LONG])
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs a shell and Linux's signals")


def test_the_parents_path_and_site_do_not_reach_the_child(tmp_path, monkeypatch):
    (tmp_path / "zipfile.py").write_text("raise SystemExit('the wrong module')")
    (tmp_path / "sitecustomize.py").write_text("print('Hello')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", ["", tmp_path, *sys.path])
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setenv("PYTHONINSPECT", "1")
    assert read(BOOK).observed_volume == LONG_SUM


@pytest.fixture
def launcher(tmp_path, monkeypatch):
    def use(script):
        path = tmp_path / "python"
        path.write_text(f"#!/bin/sh\n{script}\n")
        path.chmod(0o755)
        monkeypatch.setattr(sys, "executable", str(path))

    return use


@on_linux
def test_a_launcher_may_print(launcher):
    launcher(f'echo Welcome; exec "{sys.executable}" "$@"')
    assert read(BOOK).observed_volume == LONG_SUM


@pytest.mark.parametrize("executable", [None, "", "no/such/python", os.devnull, "/bin/true"])
def test_an_unusable_interpreter_is_not_called_damage(executable, monkeypatch):
    monkeypatch.setattr(sys, "executable", executable)
    with pytest.raises(ValueError, match="could not start one .* The file may be fine"):
        read(BOOK)


@on_linux
def test_the_child_has_a_time_limit(launcher, monkeypatch):
    launcher("exec sleep 60")
    monkeypatch.setattr(limits, "MAX_WORKBOOK_SECONDS", 0.2)
    with pytest.raises(ValueError, match="over the limit of 0.2 seconds"):
        read(BOOK)


# Starts the worker, which then waits for a workbook on the input that it shares with this parent.
PARENT = """
import os, subprocess, sys
worker, folder = sys.argv[1:]
subprocess.run([sys.executable, "-S", "-P", worker, folder, str(os.getpid()), "60", "9"])
"""


@on_linux
def test_the_child_dies_with_its_parent():
    folder = Path(python_calamine.__file__).parents[1]
    command = [sys.executable, "-c", PARENT, workbook_worker.__file__, folder]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as parent:
        assert parent.stdout.readline() == workbook_worker.STARTED
        parent.kill()
        has_ended, _, _ = select.select([parent.stdout], [], [], 30)
        assert has_ended
        assert parent.stdout.read() == b""  # only once the child too has let go of the pipe
