"""Users' files, sorted by what they hold: statements, or data in one of its formats."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from dsref.data import ampl, objects
from dsref.data.facts import Fact
from dsref.data.families import catalogue
from dsref.errors import Errors, InputError, Source, Span
from dsref.language.model import Model
from dsref.language.program import Program, ProgramReader
from dsref.language.resolver import resolve
from dsref.language.resolver.names import DECLARATIONS, DIRECTIVES, declared_name
from dsref.language.syntax import GAP, WORD
from dsref.language.text import PathLike, decode, read_bytes

MODEL_SUFFIXES = (".mod", ".dir", ".run")
_FIRST_NAME = re.compile(rf"{GAP}(?:set|param)\b{GAP}(:|default\b|{WORD})")
_STATEMENT = re.compile(rf"{GAP}(?:set|param|var|var_set|data|model|include|let|maximize|minimize|enumerate)\b[^;]*;")


@dataclass
class Inputs:
    model: Model
    program: Program
    readers: list[Callable[[Model], Iterable[Fact]]] = field(default_factory=list)

    def facts(self, errors: Errors) -> Iterator[Fact]:
        for statement in self.program.data:
            with errors.gathered():
                yield from ampl.read_statement(statement, self.model)
        for reader in self.readers:
            with errors.gathered():
                yield from reader(self.model)


def read_inputs(files: Iterable[PathLike | Source]) -> Inputs:
    files = list(files)
    if not files:
        raise InputError("no files are given")
    reading = _Reading()
    for file in files:
        with reading.errors.gathered():
            reading.add(file)
    reading.finish()
    reading.errors.raise_any()
    return Inputs(resolve(reading.statements.program), reading.statements.program, reading.readers)


class _Reading:
    def __init__(self) -> None:
        self.errors = Errors()
        self.statements = ProgramReader(self.errors)
        self.readers: list[Callable[[Model], Iterable[Fact]]] = []
        self._benchmarks: list[catalogue.Benchmark] = []
        self._undecided: list[Source] = []

    def add(self, file: PathLike | Source) -> None:
        if not isinstance(file, Source):
            content = read_bytes(file)
            if content.startswith(b"\xd0\xcf\x11\xe0"):
                raise InputError(f"{file} is an old or a locked Excel workbook", hint="save it as xlsx or CSV")
            if content.startswith(b"PK\x03\x04"):
                self.readers.append(partial(_workbook, str(file), content))
                return
            file = decode(str(file), content)
        self._add_text(file, Path(file.name).suffix.lower())

    def _add_text(self, source: Source, suffix: str) -> None:
        if suffix not in (".csv", ".tsv") and (benchmark := catalogue.recognise(source)):
            self._benchmarks.append(benchmark)
        elif suffix == ".json" or re.match(r'\s*\{\s*["}]', source.text):
            self.readers.append(partial(objects.read_json, source))
        elif suffix in (*MODEL_SUFFIXES, ".dat"):
            self.statements.read(source, suffix == ".dat")
        elif suffix in (".csv", ".tsv", ".tab") or not _STATEMENT.match(source.text):
            self.readers.append(partial(_delimited, source))
        else:
            self._undecided.append(source)

    def finish(self) -> None:
        program = self.statements.program
        for source in sorted(self._undecided, key=lambda source: not re.search(r"\bvar(_set)?\b", source.text)):
            declared = {declared_name(s).text for s in program.statements if s.kind in DECLARATIONS}
            first = _FIRST_NAME.match(source.text)
            self.statements.read(source, first is not None and first[1] in {":", "default", *declared})
        if len(self._benchmarks) > 1:
            names = " and ".join(benchmark.source.name for benchmark in self._benchmarks[:2])
            raise InputError(f"{names} are separate problems", hint="solve one at a time, or use dsref corpus build")
        for benchmark in self._benchmarks:
            kinds = {statement.kind for statement in program.statements}
            if kinds.isdisjoint(("var_set", "var")):
                self.statements.read(benchmark.bundled(".mod"), False)
                if kinds.isdisjoint(DIRECTIVES):
                    self.statements.read(benchmark.bundled(".dir"), False)
            self.readers.append(partial(_benchmark, benchmark))


def _benchmark(benchmark: catalogue.Benchmark, model: Model) -> list[Fact]:
    wanted = {name: value for name, value in benchmark.data.items() if name in model.declarations}
    if not wanted:
        message = f"this file gives {', '.join(benchmark.data)}, and the model declares none of them"
        raise InputError(message, Span(benchmark.source, 0, 1))
    return objects.read_objects(wanted, model, span=Span(benchmark.source, 0, 1))


def _delimited(source: Source, model: Model) -> list[Fact]:
    from dsref.data.tables import readings, sheets

    return readings.read_sheet(sheets.read_delimited(source), model, required=True)


def _workbook(name: str, content: bytes, model: Model) -> list[Fact]:
    from dsref.data.tables import readings, sheets

    found = sheets.read_workbook(name, content)
    return [fact for sheet in found for fact in readings.read_sheet(sheet, model, required=len(found) == 1)]


def included_by(path: Path) -> list[Path]:
    """The files that this one includes, as far as it can be read."""
    reader = ProgramReader(Errors())
    with suppress(InputError):
        source = decode(str(path), read_bytes(path))
        if re.search(r"\b(?:include|model|data)[ \t]+[^;\s]", source.text):
            reader.read(source, path.suffix.lower() not in MODEL_SUFFIXES)
    return reader.program.included
