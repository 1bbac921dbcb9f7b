# SPDX-License-Identifier: BSD-2-Clause
"""Running a program as a user would."""

import os
import re
import shlex
import subprocess
from dataclasses import dataclass
from pathlib import Path

import pytest


def from_environment(name):
    """The path that a variable names; without one, the test is skipped."""
    if not os.environ.get(name):
        pytest.skip(f"{name} is not set")
    return Path(os.environ[name]).resolve()


def major_version(ffmpeg):
    """By libavformat's, which a build from git has too."""
    return int(re.search(r"libavformat +(\d+)", ffmpeg("-version").text)[1]) - 54


@dataclass
class Result:
    status: int
    stdout: bytes
    stderr: str

    @property
    def text(self):
        return self.stdout.decode()


class Program:
    """A string argument is split as a shell would split it; a Path stays one word."""

    def __init__(self, *words):
        self.words = [str(word) for word in words]

    def command(self, *arguments):
        words = list(self.words)
        for argument in arguments:
            words += shlex.split(argument) if isinstance(argument, str) else [str(argument)]
        return words

    def __call__(self, *arguments, status=0, stdin=b"", **options):
        """Runs to the end, and checks the exit status: a number, "failure", or None for any."""
        command = self.command(*arguments)
        done = subprocess.run(command, input=stdin, capture_output=True, timeout=900, **options)
        result = Result(done.returncode, done.stdout, done.stderr.decode(errors="replace"))
        report = f"{shlex.join(command)} gave {result.status}:\n{result.stderr}"
        if status == "failure":
            assert result.status > 0, report
        elif status is not None:
            assert result.status == status, report
        return result
