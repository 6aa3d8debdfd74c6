"""Run by `make test`: makes sure of a browser for the tests, if one can be had."""

import os
import shutil
import subprocess
import sys

from benchmarks.rig import find_chromium


def main():
    attempts = [[[sys.executable, "-m", "playwright", "install", "chromium"]]]
    if shutil.which("apt-get") and os.geteuid() == 0:
        attempts.insert(
            0, [["apt-get", "update", "-qq"], ["apt-get", "install", "-y", "-qq", "chromium"]]
        )
    for commands in attempts:
        if find_chromium():
            return
        for command in commands:
            subprocess.run(command, check=False)
    if not find_chromium():
        print("WARNING: no Chromium could be found or installed. Browser tests cannot run.")


if __name__ == "__main__":
    main()
