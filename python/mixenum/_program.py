"""Calls the mixenum program."""
from __future__ import annotations

import io
import json
import os
import shutil
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, Union

import pandas

Path = Union[str, "os.PathLike[str]"]
Study = Union[Path, Mapping[str, Any]]

BAD_INPUT, STOPPED, NOT_CONFIRMED = 2, 3, 4


class Error(RuntimeError):
    """The program failed, or was not found."""


class InputError(Error, ValueError):
    """The program refused its input. The message names the file, the line and the cause."""


class Answer(dict[str, Any]):
    """A JSON object that the program printed. Its fields are attributes too."""

    def __getattr__(self, name: str) -> Any:
        if name not in self:
            raise AttributeError(name)
        return self[name]


def find() -> str:
    name = os.environ.get("MIXENUM") or "mixenum"
    program = shutil.which(name)
    if not program:
        raise Error(f"cannot find the program {name}; put it on PATH, or set MIXENUM to its path")
    return program


def operand(path: Path) -> str:
    """A path that cannot be taken for an option."""
    text = os.fspath(path)
    return os.path.join(os.curdir, text) if text.startswith("-") else text


def as_yaml(value: Any) -> str:
    def plain(other: Any) -> Any:
        if isinstance(other, os.PathLike):
            return os.fspath(other)
        if isinstance(other, Mapping):
            return dict(other)
        return other.tolist() if hasattr(other, "tolist") else list(other)

    return json.dumps(value, default=plain, ensure_ascii=False)


def option_words(options: Mapping[str, Any]) -> Iterator[str]:
    """time_limit=60 is --time-limit=60. True is a flag, and a list repeats its option, as do set and vary by key."""
    for name, value in options.items():
        option = "--" + name.replace("_", "-")
        if isinstance(value, Mapping):
            yield from (f"{option}={key}={as_yaml(each)}" for key, each in value.items())
        elif isinstance(value, (list, tuple)):
            yield from (f"{option}={each}" for each in value)
        elif value is True:
            yield option
        elif value is not None and value is not False:
            yield f"{option}={value}"


def message_in(lines: Sequence[str]) -> str:
    """The program's last words, without the banner that mpirun adds."""
    text = "".join(lines)
    return ("\n" + text).rpartition("\nmixenum: ")[2].partition("\n" + "-" * 20)[0].strip() or text


def call(command: str, operands: Sequence[Path], options: Mapping[str, Any], ranks: int | None = None,
         progress: bool = True) -> str:
    """Returns what it prints. An unfinished run or proof is no error: its answer says so."""
    launcher = ["mpirun", "-np", str(ranks)] if ranks and ranks > 1 else []
    words = [*launcher, find(), command, *map(operand, operands), *option_words(options)]
    lines = []
    with tempfile.TemporaryFile("w+", encoding="utf-8", newline="") as printed:
        with subprocess.Popen(words, stdin=subprocess.DEVNULL, stdout=printed, stderr=subprocess.PIPE,
                              encoding="utf-8", errors="replace") as process:
            try:
                for line in process.stderr or ():
                    lines.append(line)
                    if progress:
                        print(line, end="", file=sys.stderr, flush=True)
            except KeyboardInterrupt:
                process.terminate()  # it saves its work, and ends
                process.communicate()
                raise
        if process.returncode not in (0, STOPPED, NOT_CONFIRMED):
            raise (InputError if process.returncode == BAD_INPUT else Error)(message_in(lines))
        if process.returncode == STOPPED:
            warnings.warn(message_in(lines), stacklevel=3)
        printed.seek(0)
        text = printed.read()
    if process.returncode != 0 and not text:
        raise Error(message_in(lines))
    return text


def answer(command: str, operands: Sequence[Path], options: Mapping[str, Any], ranks: int | None = None,
           progress: bool = True) -> Answer:
    parsed: Answer = json.loads(call(command, operands, {**options, "format": "json"}, ranks, progress),
                                object_hook=Answer)
    return parsed


def table(command: str, operands: Sequence[Path], options: Mapping[str, Any]) -> pandas.DataFrame:
    text = call(command, operands, {**options, "format": "csv"})
    return pandas.read_csv(io.StringIO(text), float_precision="round_trip", keep_default_na=False, na_values=[""])
