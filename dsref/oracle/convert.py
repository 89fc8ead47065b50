"""`convert`: a public benchmark file as a model, its directives and its data."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from dsref.data.families.catalogue import VERSION, Benchmark, Choice, is_numbers, read_benchmark, unnamed_family
from dsref.data.writer import write_data
from dsref.errors import InputError, plural, printable
from dsref.language.text import PathLike, plain_path, read_text, write_text
from dsref.loading.inputs import bundled_beside, read_inputs
from dsref.loading.load import load_instance
from dsref.report.parts import GOOD, Parts, Verbatim, text
from dsref.report.records import Report

_LISTED = 10


@dataclass(frozen=True, repr=False)
class Written(Report):
    """Files that were written.

    Attributes:
        files: Their paths.
    """

    files: list[str]

    def _parts(self) -> Parts:
        yield text(f"WROTE  {plural(len(self.files), 'file')}", GOOD)
        yield from (Verbatim(f"  {name}") for name in self.files[:_LISTED])
        if len(self.files) > _LISTED:
            yield text(f"  ... and {len(self.files) - _LISTED:,} more", "dim")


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


def as_files(benchmark: Benchmark, beside: Sequence[PathLike] = (), version: int = VERSION) -> dict[str, str]:
    """The text of its data, and of what the files beside it leave to the bundled model and directives, by file name."""
    sources = {Path(source.name).name: source for source in bundled_beside(benchmark, beside, version)}
    model = read_inputs([*beside, *sources.values()]).model
    data = write_data(model, {name: value for name, value in benchmark.data.items() if name in model.declarations})
    path, which = plain_path(benchmark.source.name), f"-{benchmark.instance}" if benchmark.instance else ""
    stem = path.name if path.suffix[1:].isdigit() else path.stem
    texts = {name: source.text for name, source in sources.items()}
    return texts | {f"{stem}{which}.dat": f"# From {printable(path.name)}.\n{data}"}


def convert(file: PathLike, out: PathLike, *, family: str | None = None, instance: int | None = None) -> Written:
    """Write a public benchmark file into the folder `out`. `family` and `instance` are as in `load`."""
    source, choice = read_text(file), Choice(family, instance)
    benchmark = read_benchmark(source, choice)
    if benchmark is None:
        raise unnamed_family(source) if is_numbers(source) else InputError(f"{file} is no public benchmark file")
    load_instance([source], choice=choice)
    return write_all(out, as_files(benchmark))
