"""Prints a line for each thing that a Python program can depend on, in the package and in the protocol.

A later version that breaks no caller prints the same lines, and more.
"""

import inspect
import os
import subprocess
from collections.abc import Callable, Iterator

import pyarrow as pa
import surfmove


def signature(name: str, function: Callable[..., object]) -> Iterator[str]:
    parameters = list(inspect.signature(function).parameters.values())
    required = 0
    for place, p in enumerate(parameters):
        if p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD):
            yield f"{name} takes {p.kind.description} arguments"
            continue
        if p.kind != p.KEYWORD_ONLY:
            yield f"{name} takes {p.name} in place {place}"
        if p.kind != p.POSITIONAL_ONLY:
            yield f"{name} takes {p.name} by keyword"
        if p.default is p.empty:
            required += 1
        else:
            yield f"{name} has the default {p.name}={p.default or None!r}"  # False, () and None all mean "without"
    yield from (f"{name} needs at most {count} arguments" for count in range(required, len(parameters) + 1))


def names() -> Iterator[str]:
    for name in surfmove.__all__:
        value = getattr(surfmove, name)
        yield name
        if inspect.isfunction(value):
            yield from signature(name, value)
        elif inspect.isclass(value) and value.__module__.startswith("surfmove"):
            yield from (f"{name} is a {base.__name__}" for base in value.__mro__[1:-1])
            for member in {*dir(value), *inspect.get_annotations(value)} - {*dir(RuntimeError)}:
                if not member.startswith("_") or member in ("__iter__", "__len__"):
                    yield f"{name}.{member}"
                    if inspect.isfunction(method := getattr(value, member, None)):
                        yield from signature(f"{name}.{member}", method)


def batch(folder: str) -> Iterator[str]:
    for key, array in next(iter(surfmove.load(folder).batches(8))).items():
        yield f"a batch of {folder} has {key}, {array.dtype} with {array.ndim} axes"


def protocol(folder: str) -> Iterator[str]:
    """Reads the first question that a program gets which asks for nothing new."""
    words = [os.environ["SURFMOVE_BINARY"], "eval", "--command=-", "--like", folder, "--problems=2"]
    with subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        schema = pa.ipc.open_stream(process.stdout).schema
        process.kill()
    yield from (f"a question on {folder} has {field.name}, {field.type}" for field in schema)
    yield from (f"a question on {folder} has {key.decode()}={value.decode()}" for key, value in schema.metadata.items())


for line in [*names(), *batch("data"), *batch("facets"), *protocol("data"), *protocol("facets")]:
    print("python:", line)
