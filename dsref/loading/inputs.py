"""Users' files, sorted by what they hold: statements, or data in one of its formats."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from dsref.data import ampl, objects
from dsref.data.facts import Fact, Pending, Reading
from dsref.data.families import catalogue
from dsref.data.families.catalogue import Benchmark, Choice
from dsref.data.tables.delimited import read_delimited
from dsref.data.tables.sheets import read_sheet
from dsref.errors import Errors, GivenText, InputError, Source, plural
from dsref.language.model import Model
from dsref.language.program import Program, ProgramReader
from dsref.language.resolver import resolve
from dsref.language.resolver.names import DECLARATIONS, DIRECTIVES, declared_name
from dsref.language.syntax import GAP, WORD
from dsref.language.text import PathLike, decode, plain_path, read_bytes, unpacked

MODEL_SUFFIXES = (".mod", ".dir", ".run")
_TABLE_SUFFIXES = (".csv", ".tsv", ".tab")
_FIRST_NAME = re.compile(rf"{GAP}(?:set|param)\b{GAP}(:|default\b|{WORD})")
_STATEMENT = re.compile(
    rf"{GAP}(?:set|param|var|var_set|data|model|include|let|maximize|minimize|enumerate|reset|option)\b[^;]*;"
)
_LAST_STATEMENT = re.compile(rf"[;}}]{GAP}\Z")

DataReader = Callable[[Model], Iterable[Fact | Pending]]


@dataclass
class Inputs:
    model: Model
    program: Program
    readers: list[DataReader] = field(default_factory=list)

    def items(self, errors: Errors) -> Iterator[Fact | Pending]:
        """What the files give. `settle` reads those that are pending."""
        for file, count in Counter(statement.span.file for statement in self.program.statements).items():
            yield Reading(file, plural(count, "statement"))
        for statement in self.program.data:
            with errors.gathered():
                yield from ampl.read_statement(statement, self.model)
        for reader in self.readers:
            with errors.gathered():
                yield from reader(self.model)


def read_inputs(files: Iterable[PathLike | Source], choice: Choice = Choice()) -> Inputs:  # noqa: B008
    files = list(files)
    if not files:
        raise InputError("no files are given")
    sorter = _Sorter(choice)
    for file in files:
        with sorter.errors.gathered():
            sorter.add(file)
    sorter.errors.raise_any()
    sorter.finish()
    sorter.errors.raise_any()
    return Inputs(resolve(sorter.statements.program), sorter.statements.program, sorter.readers)


class _Sorter:
    def __init__(self, choice: Choice) -> None:
        self.errors = Errors()
        self.statements = ProgramReader(self.errors)
        self.readers: list[DataReader] = []
        self._choice = choice
        self._benchmarks: list[Benchmark] = []
        self._undecided: list[Source] = []  # statements, of a model or of data
        self._numbers: list[Source] = []  # a table with no labels, unless there is no model for it

    def add(self, file: PathLike | Source) -> None:
        if not isinstance(file, Source):
            content = unpacked(str(file), read_bytes(file))
            if content.startswith(b"\xd0\xcf\x11\xe0"):
                raise InputError(f"{file} is an old or a locked Excel workbook", hint="save it as xlsx or CSV")
            if content.startswith(b"PK\x03\x04"):
                self.readers.append(partial(_workbook, str(file), content))
                return
            file = decode(str(file), content)
        self._add_text(file, plain_path(file.name).suffix.lower())

    def _add_text(self, source: Source, suffix: str) -> None:
        is_json = suffix == ".json" or re.match(r'\s*(?:\{\s*["}]|\[\s*\{)', source.text)
        ends_as_statement = isinstance(source, GivenText) and not is_json and _LAST_STATEMENT.search(source.text)
        has_statements = suffix in MODEL_SUFFIXES or _STATEMENT.match(source.text) or ends_as_statement
        is_of_own_format = is_json or has_statements or suffix in _TABLE_SUFFIXES
        if catalogue.family_of(source) or (self._choice.family and not is_of_own_format):
            self._benchmarks += filter(None, [catalogue.read_benchmark(source, self._choice)])
        elif is_json:
            self.readers.append(partial(objects.read_json, source))
        elif suffix == ".dat" and catalogue.is_numbers(source):
            raise catalogue.unnamed_family(source)
        elif suffix in (*MODEL_SUFFIXES, ".dat"):
            self.statements.read(source, suffix == ".dat")
        elif suffix in _TABLE_SUFFIXES or not has_statements:
            self.readers.append(partial(_delimited, source))
            self._numbers += [source] if suffix not in _TABLE_SUFFIXES and catalogue.is_numbers(source) else []
        else:
            self._undecided.append(source)

    def finish(self) -> None:
        program = self.statements.program
        for source in sorted(self._undecided, key=lambda source: not re.search(r"\bvar(_set)?\b", source.text)):
            declared = {declared_name(s).text for s in program.statements if s.kind in DECLARATIONS}
            first = _FIRST_NAME.match(source.text)
            self.statements.read(source, first is not None and first[1] in {":", "default", *declared})
        kinds = {statement.kind for statement in program.statements}
        has_model = not kinds.isdisjoint(("var_set", "var"))
        for source in self._numbers:
            if not has_model or re.search(r"\d +\d", source.text):
                raise catalogue.unnamed_family(source)
        if len(self._benchmarks) > 1:
            names = " and ".join(benchmark.source.name for benchmark in self._benchmarks[:2])
            raise InputError(f"{names} are separate problems", hint="solve one at a time, or use dsref corpus build")
        if not self._benchmarks and any(self._choice):
            raise InputError("a family or an instance is named, but none of the files is a public benchmark")
        for benchmark in self._benchmarks:
            for source in self.bundled(benchmark, catalogue.VERSION):
                self.statements.read(source, False)
            self.readers.append(benchmark.facts)

    def bundled(self, benchmark: Benchmark, version: int) -> list[Source]:
        """The user's own model takes the place of both bundled files, and the user's directives that of the second."""
        kinds = {statement.kind for statement in self.statements.program.statements}
        if not kinds.isdisjoint(("var_set", "var")):
            return []
        suffixes = (".mod", ".dir") if kinds.isdisjoint(DIRECTIVES) else (".mod",)
        return [benchmark.bundled(suffix, version) for suffix in suffixes]


def bundled_beside(benchmark: Benchmark, files: Iterable[PathLike], version: int) -> list[Source]:
    sorter = _Sorter(Choice())
    for file in files:
        sorter.add(file)
    sorter.finish()
    return sorter.bundled(benchmark, version)


def _delimited(source: Source, model: Model) -> list[Pending]:
    return [partial(read_sheet, read_delimited(source), model)]


def _workbook(name: str, content: bytes, model: Model) -> list[Pending]:
    from dsref.data.tables.workbooks import read_workbook  # openpyxl is slow to import

    sheets = read_workbook(name, content)
    return [partial(read_sheet, sheet, model, required=len(sheets) == 1) for sheet in sheets]


def included_by(path: Path) -> list[Path]:
    """The files that this one includes, as far as it can be read."""
    reader = ProgramReader(Errors())
    with suppress(InputError):
        source = decode(str(path), read_bytes(path))
        if re.search(r"\b(?:include|model|data)[ \t]+[^;\s]", source.text):
            reader.read(source, plain_path(path).suffix.lower() not in MODEL_SUFFIXES)
    return reader.program.included
