"""`convert`: a public benchmark file as a model, its directives and its data."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from dsref.data.families.catalogue import recognise
from dsref.data.writer import write_data
from dsref.errors import InputError, plural, printable
from dsref.language.text import PathLike, read_text, write_text
from dsref.loading.load import load_instance
from dsref.report.parts import GOOD, Parts, Verbatim, text
from dsref.report.records import Report


@dataclass(frozen=True, repr=False)
class Written(Report):
    """Files that were written.

    Attributes:
        files: Their paths.
    """

    files: list[str]

    def _parts(self) -> Parts:
        yield text(f"WROTE  {plural(len(self.files), 'file')}", GOOD)
        yield from (Verbatim(f"  {name}") for name in self.files)


def write_all(folder: PathLike, texts: dict[str, str]) -> Written:
    """Nothing is written if a different file of one of these names is there already."""
    paths = {Path(folder, name): content for name, content in texts.items()}
    for path, content in paths.items():
        if path.exists() and read_text(path).text != content:
            hint = "move it, or name another folder"
            raise InputError(f"{path} exists and differs, so nothing was written", hint=hint)
    for path, content in paths.items():
        write_text(path, content)
    return Written(list(map(str, paths)))


def convert(file: PathLike, out: PathLike) -> Written:
    """Write a TSPLIB, OPLib or Pisinger file into the folder `out`."""
    benchmark = recognise(read_text(file))
    if benchmark is None:
        raise InputError(f"{file} is no TSPLIB, OPLib or Pisinger file")
    data = write_data(load_instance([file]).model, benchmark.data)
    texts = {f"{benchmark.problem}{suffix}": benchmark.bundled(suffix).text for suffix in (".mod", ".dir")}
    return write_all(out, texts | {f"{Path(file).stem}.dat": f"# From {printable(Path(file).name)}.\n{data}"})
