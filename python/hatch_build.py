"""Compiles the surfmove program into the wheel. GOOS and GOARCH choose another system than this one."""

import os
import platform
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# On Linux the program loads CUDA through glibc's libdl, and needs no later symbol. Go 1.26 needs macOS 12.
PLATFORM_TAGS = {
    ("linux", "amd64"): "manylinux_2_17_x86_64",
    ("linux", "arm64"): "manylinux_2_17_aarch64",
    ("darwin", "amd64"): "macosx_12_0_x86_64",
    ("darwin", "arm64"): "macosx_12_0_arm64",
    ("windows", "amd64"): "win_amd64",
    ("windows", "arm64"): "win_arm64",
}
GO_SYSTEMS = {"win32": "windows"}
GO_MACHINES = {"x86_64": "amd64", "aarch64": "arm64"}


def target() -> tuple[str, str]:
    """Returns GOOS and GOARCH. The default is this Python's system, which need not be Go's own."""
    machine = platform.machine().lower()
    return (
        os.environ.get("GOOS") or GO_SYSTEMS.get(sys.platform, sys.platform),
        os.environ.get("GOARCH") or GO_MACHINES.get(machine, machine),
    )


class GoBuild(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        go = shutil.which("go")
        if go is None:
            sys.exit("Building surfmove needs Go, and there is no `go` on the PATH: install it from https://go.dev/dl/")
        system, machine = target()
        if (system, machine) not in PLATFORM_TAGS:
            known = ", ".join("/".join(pair) for pair in PLATFORM_TAGS)
            sys.exit(f"There is no surfmove wheel for {system}/{machine}: GOOS/GOARCH must be one of {known}")

        self.folder = tempfile.TemporaryDirectory()
        program = Path(self.folder.name, "surfmove.exe" if system == "windows" else "surfmove")
        # The tag promises every processor of its kind, whatever the builder's own settings.
        settings = {"GOOS": system, "GOARCH": machine, "GOAMD64": "v1", "GOARM64": "v8.0", "CGO_ENABLED": "0", "GOWORK": "off"}
        command = [go, "build", "-ldflags=-s -w", "-o", str(program), "./cmd/surfmove"]
        if subprocess.run(command, cwd=self.root, env=os.environ | settings).returncode != 0:
            sys.exit("Go could not build surfmove, for the reason above. go.mod names the oldest Go that can.")
        build_data["shared_scripts"][str(program)] = program.name
        build_data["pure_python"] = False
        build_data["tag"] = f"py3-none-{PLATFORM_TAGS[system, machine]}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self.folder.cleanup()
