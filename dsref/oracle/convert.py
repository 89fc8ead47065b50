"""`convert`: a public benchmark file as a model, its directives and its data."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from dsref.data.benchmarks import recognise
from dsref.data.writer import write_data
from dsref.errors import InputError, printable
from dsref.language.text import PathLike, read_text, write_text
from dsref.semantics.loading import load_instance
from dsref.solving.result import Report


@dataclass(frozen=True, repr=False)
class Written(Report):
    files: list[str]


def write_all(folder: PathLike, texts: dict[str, str]) -> Written:
    """Nothing is written if a different file of one of these names is there already."""
    paths = {Path(folder, name): text for name, text in texts.items()}
    for path, text in paths.items():
        if path.exists() and read_text(path).text != text:
            raise InputError(
                f"{path} exists and differs, so nothing was written", hint="move it, or name another folder"
            )
    for path, text in paths.items():
        write_text(path, text)
    return Written(list(map(str, paths)))


def convert(file: PathLike, out: PathLike) -> Written:
    """Write a TSPLIB, OPLib or Pisinger file into the folder `out`."""
    benchmark = recognise(read_text(file))
    if benchmark is None:
        raise InputError(f"{file} is no TSPLIB, OPLib or Pisinger file")
    data = write_data(load_instance([file]).model, benchmark.data)
    texts = {f"{benchmark.problem}{suffix}": benchmark.bundled(suffix).text for suffix in (".mod", ".dir")}
    return write_all(out, texts | {f"{Path(file).stem}.dat": f"# From {printable(Path(file).name)}.\n{data}"})
