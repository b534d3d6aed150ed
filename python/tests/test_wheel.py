"""Builds and installs the package, without any download."""

import os
import shutil
import site
import subprocess
import sys
import sysconfig
import venv
import zipfile
from pathlib import Path

from support import ROOT

BUILD = [sys.executable, "-m", "build", "--no-isolation", str(ROOT), "--outdir"]


def test_the_wheel_gives_the_package_and_the_command(tmp_path: Path) -> None:
    subprocess.run([*BUILD, tmp_path, "--wheel"], check=True)
    (wheel,) = tmp_path.glob("*.whl")
    assert not wheel.stem.endswith("-any") and "surfmove/py.typed" in zipfile.ZipFile(wheel).namelist()
    assert any(name.endswith(".dist-info/licenses/THIRD_PARTY_NOTICES.txt") for name in zipfile.ZipFile(wheel).namelist())

    home = str(tmp_path / "venv")
    venv.create(home)
    paths = sysconfig.get_paths("venv" if sys.version_info >= (3, 11) else sysconfig.get_default_scheme(), {"base": home})
    scripts = Path(paths["scripts"])
    # It borrows pip, NumPy and pyarrow from this environment.
    Path(paths["purelib"], "borrowed.pth").write_text("\n".join(site.getsitepackages()))
    subprocess.run(
        [scripts / "python", "-m", "pip", "install", "--no-index", "--ignore-installed", "--no-deps", wheel], check=True
    )

    bare = {name: value for name, value in os.environ.items() if name not in ("SURFMOVE_BINARY", "PYTHONPATH")} | {"PATH": ""}
    script = "import surfmove; print(surfmove.generate('data', dim=3, problems=7).problems)"
    assert subprocess.check_output([scripts / "python", "-c", script], cwd=tmp_path, env=bare).strip() == b"7"
    assert b"problems" in subprocess.check_output([scripts / "surfmove", "inspect", "data"], cwd=tmp_path, env=bare)

    # With --target, pip records the program as ../../bin/surfmove.
    target, other = tmp_path / "a" / "libs", tmp_path / "bin" / "surfmove"
    subprocess.run([sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--target", target, wheel], check=True)
    other.parent.mkdir()
    other.write_text("#!/bin/sh\necho another program >&2; exit 1")
    other.chmod(0o755)
    command, bare = [sys.executable, "-c", script], bare | {"PYTHONPATH": str(target), "PATH": str(other.parent)}
    assert subprocess.check_output(command, cwd=tmp_path, env=bare).strip() == b"7"
    shutil.rmtree(target / "bin")
    assert b"program is missing" in subprocess.run(command, cwd=tmp_path, env=bare, capture_output=True).stderr


def test_a_build_that_cannot_work_says_why(tmp_path: Path) -> None:
    for change, message in ({"PATH": ""}, "needs Go"), ({"GOOS": "plan9"}, "no surfmove wheel for plan9"):
        build = subprocess.run([*BUILD, tmp_path, "--wheel"], env=os.environ | change, capture_output=True, text=True)
        assert build.returncode != 0 and message in build.stdout + build.stderr
