"""`eval --command`, with programs that follow the protocol and programs that do not."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import surfmove
from support import BINARY, ENVIRONMENT, block, is_running

GUIDE = block("protocol.md", "open_stream")
ANSWER = "writer.write_batch("


def start(script: str, folder: Path, like: surfmove.Dataset, *flags: str) -> "subprocess.Popen[str]":
    path = folder / "my network.py"
    path.write_text(script, "utf-8")
    words = [BINARY, "eval", "--command", f'"{sys.executable}" "{path}"', "--like", str(like.path), "--problems=200", *flags]
    return subprocess.Popen(words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, env=ENVIRONMENT)


def changed(old: str, new: str) -> str:
    assert old in GUIDE
    return GUIDE.replace(old, new)


def test_the_guides_program_is_evaluated(cube: surfmove.Dataset, tmp_path: Path) -> None:
    out, errors = start(GUIDE, tmp_path, cube).communicate()
    assert "an outside program" in out and "visible" in out, errors


def test_serve_moves_printing_to_standard_error(facets: surfmove.Dataset, tmp_path: Path) -> None:
    script = "import surfmove\nf = lambda x: print('during') or [a[:, -1] for a in x]\nsurfmove.serve(f, untrained=f)"
    process = start(script, tmp_path, facets, "--untrained")
    out, errors = process.communicate()
    assert process.returncode == 0 and "untrained" in out and "during" in errors, errors


@pytest.mark.parametrize(
    ("script", "message"),
    [
        ("raise SystemExit(3)", "ended (exit status 3) before it had answered"),
        (changed(ANSWER, "1 / 0; " + ANSWER), "ZeroDivisionError"),
        (changed("sys.stdout.buffer.flush()", "sys.stdout.buffer.flush(); break"), "before it had answered"),
        ("print('loading', flush=True)\n" + GUIDE, 'wrote "loading'),
        (changed("sys.stdout.buffer.flush()", "print('x', flush=True)"), 'wrote "x'),
        (GUIDE + "print('bye')", 'wrote "bye'),
        (GUIDE + "sys.exit(4)", "failed (exit status 4) after its last answer"),
        (changed("= 1", "= np.nan"), "holds NaN"),
        (changed("= 1", "= np.inf"), "holds +Inf"),
        (changed("list(directions)", "list(directions[:, 1:])"), "3 values in a row that needs 4"),
        (changed("list(directions)", "list(directions) * 2"), "images with"),
        (changed("list(directions)", "[None] * len(directions)"), "holds a null"),
        (changed('"direction"', '"output"'), 'no column "direction"'),
        (changed("pa.float32()", "pa.int64()"), "must be a list of float32 or float64"),
        ("import sys; sys.stdout.buffer.write(b'\\xff' * 4 + b'\\x08\\0\\0\\0' + b'\\x7f' * 8)", "not valid Arrow"),
    ],
    ids=lambda value: value[:30],
)
def test_a_faulty_program_gets_a_clear_error(script: str, message: str, cube: surfmove.Dataset, tmp_path: Path) -> None:
    process = start(script, tmp_path, cube)
    out, errors = process.communicate()
    assert process.returncode == 1 and message in errors and not out, errors


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
@pytest.mark.parametrize("interrupt", [False, True])
def test_a_hanging_program_is_ended(interrupt: bool, cube: surfmove.Dataset, tmp_path: Path) -> None:
    script = "import os, sys, time; print(os.getpid(), file=sys.stderr, flush=True); time.sleep(600)"
    process = start(script, tmp_path, cube, "--timeout", "0" if interrupt else "3s")
    assert process.stderr
    pid = int(process.stderr.readline())
    if interrupt:
        os.kill(process.pid, signal.SIGINT)
    assert ("interrupted" if interrupt else "no answer within 3s") in process.communicate(timeout=60)[1]
    deadline = time.monotonic() + 10
    while is_running(pid) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert process.returncode == 1 and not is_running(pid)
