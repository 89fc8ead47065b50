"""Files to statements (rules 1.1 and 2.2): switches between model and data, and follows includes."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path

from dsref.errors import Errors, InputError, Source, Span
from dsref.language.parser import parse_statement
from dsref.language.syntax import COMMENT, GAP, QUOTES, STRING, WORD, Syntax, skip_gap, unquote
from dsref.language.text import read_text
from dsref.limits import enforce

_WORD = re.compile(WORD)
# A quote inside a word, as in O'Brien, opens no string.
_TO_SEMICOLON = re.compile(rf"(?:[^;#/{QUOTES}]+|{COMMENT}|(?<!\w)(?:{STRING})|[^;])*+")
_FILE = re.compile(rf"""{GAP}({STRING}|[^\s;#{{:][^\s;#]*)?[ \t]*(?:{GAP};|(?:\#.*)?$)""", re.MULTILINE)
_NEXT_STATEMENT = re.compile(r"(?<=;)|^(?=(?:set|param|var|var_set|subject|maximize|minimize)\b)", re.MULTILINE)
_COMMANDS = ("let", "for", "repeat", "if", "display", "printf", "check", "solve")


@dataclass
class Program:
    statements: list[Syntax] = field(default_factory=list)
    after_solve: set[Syntax] = field(default_factory=set)
    data: list[Span] = field(default_factory=list)  # read later, when the dimensions are known
    included: list[Path] = field(default_factory=list)


class ProgramReader:
    def __init__(self, errors: Errors) -> None:
        self.program = Program()
        self._errors = errors
        self._reading: list[Path] = []
        self._solves = 0
        self._solved = False

    def read(self, source: Source, is_data: bool) -> None:
        """Add a file that the user named. Files come in any order, so its `solve` divides this file alone."""
        self._solved = False
        self._reading = [Path(source.name).resolve()]
        self._read(source, is_data)

    def _read(self, source: Source, is_data: bool) -> None:
        text, position = source.text, 0
        while (position := skip_gap(text, position)) < len(text):
            first = _WORD.match(text, position)
            word = first.group() if first else ""
            switch = first and word in ("data", "model", "include", "end") and _FILE.match(text, first.end())
            if text[position] == ";":
                position += 1
            elif switch and word == "end":
                self._check_end(source, switch.end())
                return
            elif switch and switch.group(1):
                self._include(Span(source, *switch.span(1)), is_data if word == "include" else word == "data")
                position = switch.end()
            elif switch and word != "include":
                is_data, position = word == "data", switch.end()
            elif word == "option" or (is_data and word not in _COMMANDS):
                position = self._data_statement(source, position, word)
            else:
                position = self._statement(source, position)

    def _check_end(self, source: Source, position: int) -> None:
        position = skip_gap(source.text, position)
        if re.compile(r"(?:set|param|data)\b[^;]*;").match(source.text, position):
            span = Span(source, position, position + 3)
            self._errors.add(InputError("this statement comes after `end;`, and would be ignored", span))

    def _data_statement(self, source: Source, start: int, word: str) -> int:
        match = _TO_SEMICOLON.match(source.text, start)
        end = match.end() if match else start
        if end == len(source.text):
            last = len(source.text.rstrip())
            span = Span(source, last, last + 1)
            self._errors.add(InputError("this statement does not end", span, "a semicolon (;) is missing"))
        elif word != "option":
            self.program.data.append(Span(source, start, end))
        return end + 1

    def _statement(self, source: Source, start: int) -> int:
        try:
            statement = parse_statement(source, start)
        except InputError as error:
            self._errors.add(error)
            return _resume(source.text, start, error._span.start)
        if statement.kind == "solve":
            self._solves += 1
            self._solved = True
            if self._solves > 1:
                self._errors.add(InputError("a problem is solved once, and this is a second solve", statement.span))
        else:
            self.program.statements.append(statement)
            if self._solved:
                self.program.after_solve.add(statement)
        return statement.span.end

    def _include(self, span: Span, is_data: bool) -> None:
        path = Path(span.file).parent / (unquote(span.text) if span.text[0] in QUOTES else span.text)
        enforce("includes", len(self.program.included) + 1, "this include", span)
        enforce("nesting", len(self._reading), "this include", span)
        with self._errors.gathered():
            source = read_text(path, span)
            if path.resolve() in self._reading:
                raise InputError(f"{path.name} includes itself", span)
            self.program.included.append(path)
            self._reading.append(path.resolve())
            self._read(source, is_data or path.suffix.lower() == ".dat")
            self._reading.pop()


def _resume(text: str, start: int, error: int) -> int:
    """Where to go on after a syntax error, so that one mistake gives one message."""
    if text.startswith("/*", error):
        return len(text)
    if "\n" in text[error : skip_gap(text, error)]:  # a missing semicolon at the end of a line
        return error
    has_block = text.startswith(("for", "repeat", "if", "do", "subproblem"), start)
    for match in _NEXT_STATEMENT.finditer(text, max(error, start) + 1):
        passed = text[start : match.start()]
        if not has_block or passed.count("{") <= passed.count("}") or not passed.endswith(";"):
            return match.start()
    return len(text)
