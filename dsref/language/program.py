"""Files to statements (rules 1.1 and 2.2): switches between model and data, and follows includes."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from dsref.errors import Diagnostic, Errors, InputError, Source, Span
from dsref.language import lacking
from dsref.language.options import relaxation
from dsref.language.parser import parse_statement
from dsref.language.syntax import COMMENT, GAP, QUOTES, STRING, WORD, Syntax, skip_gap, unquote
from dsref.language.text import plain_path, read_text
from dsref.limits import enforce

_WORD = re.compile(WORD)
# A quote inside a word, as in O'Brien, opens no string.
_TO_SEMICOLON = re.compile(rf"(?:[^;#/{QUOTES}]+|{COMMENT}|(?<!\w)(?:{STRING})|[^;])*+")
_PUNCTUATION = re.compile(rf"{COMMENT}|(?<!\w)(?:{STRING})|[{{}};]")
_FILE = re.compile(rf"""{GAP}({STRING}|[^\s;#{{:][^\s;#]*)?[ \t]*(?:{GAP};|(?:\#.*)?$)""", re.MULTILINE)
_RESET = re.compile(rf"reset\b{GAP}(data|options?|)\b{GAP};|reset{GAP};")
_QUIT = re.compile(rf"(?:quit|exit)\b{GAP}\d*{GAP};")
_NEXT_STATEMENT = re.compile(r"(?<=;)|^(?=(?:set|param|var|var_set|subject|maximize|minimize)\b)", re.MULTILINE)
_CHANGES_THE_PROBLEM = re.compile(r"^(?:let|var|var_set|maximize|minimize|subject|subj|s\.t\.)\b|\bsolve\s*[;}]")
_COMMANDS = ("let", "for", "repeat", "if", "display", "printf", "check", "solve")
_CONDITIONS = ("comparison", "conjunction", "disjunction", "implies", "implied_by", "iff", "not", "counting")


@dataclass
class Program:
    statements: list[Syntax] = field(default_factory=list)
    after_solve: set[Syntax] = field(default_factory=set)
    data: list[Span] = field(default_factory=list)  # read later, when the dimensions are known
    included: list[Path] = field(default_factory=list)
    relaxed_at: Span | None = None  # the option that makes integer variables continuous
    warnings: list[Diagnostic] = field(default_factory=list)


def skipped(error: InputError) -> Diagnostic:
    """What follows `solve` only reports, so a mistake there must not cost the user the answer."""
    return Diagnostic(f"this is left out of the report after solve: {error.message}", error._span, error.hint)


class ProgramReader:
    def __init__(self, errors: Errors) -> None:
        self.program = Program()
        self._errors = errors
        self._reading: list[Path] = []
        self._solves = 0
        self._solved = False
        self._of_other_files = (0, 0)  # how many statements, and how many of data

    def read(self, source: Source, is_data: bool) -> None:
        """Add a file that the user named. Files come in any order, so its `solve` or `reset` acts on it alone."""
        self._solved = False
        self._reading = [Path(source.name).resolve()]
        self._of_other_files = (len(self.program.statements), len(self.program.data))
        self._read(source, is_data)

    def _read(self, source: Source, is_data: bool) -> None:
        text, position = source.text, 0
        while (position := skip_gap(text, position)) < len(text):
            first = _WORD.match(text, position)
            word = first.group() if first else ""
            switch = first and word in ("data", "model", "include", "end") and _FILE.match(text, first.end())
            if text[position] == ";":
                position += 1
            elif ending := switch if word == "end" else _QUIT.match(text, position):
                self._check_end(source, ending.end(), word)
                return
            elif switch and switch.group(1):
                self._include(Span(source, *switch.span(1)), is_data if word == "include" else word == "data")
                position = switch.end()
            elif switch and word != "include":
                is_data, position = word == "data", switch.end()
            elif reset := _RESET.match(text, position):
                self._reset(reset[1] or "")
                is_data, position = is_data and reset[1] == "data", reset.end()
            elif word == "option" or (is_data and word not in _COMMANDS and not lacking.is_command(word)):
                position = self._data_statement(source, position, word)
            else:
                position = self._statement(source, position, word)

    def _check_end(self, source: Source, position: int, word: str) -> None:
        position = skip_gap(source.text, position)
        if re.compile(r"(?:set|param|data)\b[^;]*;").match(source.text, position):
            span = Span(source, position, position + 3)
            self._errors.add(InputError(f"this statement comes after `{word};`, and would be ignored", span))

    def _reset(self, what: str) -> None:
        program, (statements, data) = self.program, self._of_other_files
        if self._solved:
            return
        if what.startswith("option"):
            program.relaxed_at = None
            return
        own = program.statements[statements:]
        program.statements[statements:] = [s for s in own if what == "data" and not _assigns(s)]
        del program.data[data:]

    def _data_statement(self, source: Source, start: int, word: str) -> int:
        match = _TO_SEMICOLON.match(source.text, start)
        end = match.end() if match else start
        if end == len(source.text):
            last = len(source.text.rstrip())
            self._fail(
                InputError("this statement does not end", Span(source, last, last + 1), "a semicolon (;) is missing"),
                word == "option",
            )
        elif word != "option":
            self.program.data.append(Span(source, start, end))
        elif not self._solved:
            with self._errors.gathered():
                if (relaxes := relaxation(span := Span(source, start, end))) is not None:
                    self.program.relaxed_at = span if relaxes else None
        return end + 1

    def _fail(self, error: InputError, only_reports: bool) -> None:
        if self._solved and only_reports:
            self.program.warnings.append(skipped(error))
        else:
            self._errors.add(error)

    def _parse(self, source: Source, start: int, word: str) -> Syntax:
        """`print {i in S}: e;` has the form of a constraint, and is one only if it states a condition."""
        if word == "print" and not self._solved:
            with suppress(InputError):
                if (statement := parse_statement(source, start)).parts[-1].kind in _CONDITIONS:
                    return statement
        statement = parse_statement(source, start, is_command=word == "print")
        if self._solved and statement.kind == "constraint" and lacking.is_command(word):
            raise InputError(f"dsref lacks AMPL's {word} command", statement.parts[0].span)
        return statement

    def _statement(self, source: Source, start: int, word: str) -> int:
        try:
            statement = self._parse(source, start, word)
        except InputError as error:
            return self._pass_over(error, Span(source, start, _end_of_command(source.text, start)), word)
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

    def _pass_over(self, error: InputError, command: Span, word: str) -> int:
        """Report a statement that does not parse, and say where to go on."""
        only_reports = not _CHANGES_THE_PROBLEM.search(re.sub(f"{COMMENT}|{STRING}", " ", command.text))
        if only_reports and self._solved:
            self.program.warnings.append(skipped(error))
        elif only_reports and word in lacking.HARMLESS and error.message.startswith("dsref lacks"):
            self.program.warnings.append(Diagnostic(f"{error.message}, so this is left out", error._span))
        else:
            self._errors.add(error)
            return _resume(command.source.text, command.start, error._span.start)
        return command.end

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
            self._read(source, is_data or plain_path(path).suffix.lower() == ".dat")
            self._reading.pop()


def _assigns(statement: Syntax) -> bool:
    return statement.kind in ("let", "for", "repeat", "if_command")


def _end_of_command(text: str, start: int) -> int:
    """Where a command ends, told by its punctuation alone."""
    depth, is_block, has_blocks = 0, False, text.startswith(("for", "repeat", "if"), start)
    for mark in _PUNCTUATION.finditer(text, start):
        depth += (mark[0] == "{") - (mark[0] == "}")
        is_block |= has_blocks and depth > 0 and mark[0] == ";"
        if depth <= 0 and (mark[0] == ";" or (mark[0] == "}" and is_block)):
            if not text.startswith(("else", "while", "until"), skip_gap(text, mark.end())):
                return mark.end()
            is_block = False
    return len(text)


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
