"""AMPL data statements. Their meaning rests on the declared dimensions, so they are read from a flat list of tokens."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from dsref.data.facts import Default, Entries, Fact, Key, Locate, Reading, SetData, declaration_for, literal
from dsref.errors import InputError, Span, plural, suggest
from dsref.language.model import Declaration, Model
from dsref.language.syntax import COMMENT, GAP, QUOTES, STRING, unquote


def _token_pattern(marks: str) -> re.Pattern[str]:
    word = rf"[^\s,{marks}#/{QUOTES}](?:[^\s,{marks}#/]|/(?!\*))*+"
    return re.compile(rf"(?:[\s,]+|{COMMENT})*+(:=|/\*|[{marks}]|{STRING}|{word}|\S|\Z)")


_TOKEN, _TOKEN_WITH_EQUALS = _token_pattern(r":()\[\]*"), _token_pattern(r":()\[\]*=")
_MARKS = frozenset((":=", ":", "(", ")", "[", "]", "*", ""))
_STAR = object()
_RANGE = re.compile(r"[-+]?\d*\.\.[-+]?\w*")
_THOUSANDS = re.compile(r"(?<![\w.,(\[])[1-9]\d{0,2},0\d\d(?![\w,)\]])")
_NEXT_STATEMENT = re.compile(rf"^[ \t]*(?:param|set)\b{GAP}(?:\w+{GAP}(?:\[[^\]]*\]\s*)?)?(?::|=|default\b)", re.M)

Template = tuple[Any, ...]


class _Values(dict[str, Any]):
    """Reads each distinct token once, which also shares the members between entries."""

    def __missing__(self, token: str) -> Any:
        if token in _MARKS or token in ("/*", *QUOTES) or _RANGE.fullmatch(token):
            raise KeyError(token)
        self[token] = value = unquote(token) if token[0] in QUOTES else literal(token)
        return value


def read_statement(statement: Span, model: Model) -> list[Fact]:
    facts = list(_Statement(statement, model).facts())
    names = dict.fromkeys(fact.name for fact in facts if isinstance(fact, Entries | SetData | Default))
    return [*facts, *(Reading(statement.file, name) for name in names)]


class _Statement:
    def __init__(self, span: Span, model: Model) -> None:
        self.span, self.model = span, model
        self.tokens: list[str] = _pattern_for(span).findall(span.source.text, span.start, span.end)
        if "=" in self.tokens:
            self.tokens = [":=" if token == "=" else token for token in self.tokens]
        self.tokens += ["", "", ""]
        self.at = 0
        self.known = _Values()

    def place(self, index: int) -> Span:
        return _place(self.span, index)

    def locator(self, indices: Sequence[int]) -> Locate:
        span = self.span  # the tokens need not outlive the statement
        return lambda k: _place(span, indices[k] if k >= 0 else 1)

    def error(self, message: str, index: int | None = None, hint: str = "") -> InputError:
        return InputError(message, self.place(self.at if index is None else index), hint)

    def skip(self, *words: str) -> bool:
        found = self.tokens[self.at : self.at + len(words)] == list(words)
        self.at += len(words) * found
        return found

    def expect(self, word: str) -> None:
        if not self.skip(word):
            raise self.error(f"expected '{word}', but found {self.found()}")

    def found(self) -> str:
        return f"'{self.tokens[self.at]}'" if self.tokens[self.at] else "the end of the statement"

    def value(self) -> Any:
        token = self.tokens[self.at]
        try:
            value = self.known[token]
        except InputError as error:
            raise self.error(error.message, hint=error.hint) from None
        except KeyError:
            if token == "/*" or (token and token in QUOTES):
                raise self.error(f"this {'comment' if token == '/*' else 'string'} is never closed") from None
            hint = "data lists its values; `let` computes them"
            raise self.error(f"expected a value, but found {self.found()}", hint=hint) from None
        self.at += 1
        return value

    def declaration(self, is_set: bool) -> Declaration:
        name = self.tokens[self.at]
        if name in _MARKS:
            raise self.error(f"expected a name, but found {self.found()}")
        self.at += 1
        hint = "data is given with :=" if "=" in name else ""
        try:
            return declaration_for(self.model, name, self.span, is_set)
        except InputError as error:
            raise self.error(error.message, self.at - 1, hint or error.hint) from None

    def facts(self) -> Iterator[Fact]:
        source, start, end = self.span
        bare = _masked(self.span)
        if following := _NEXT_STATEMENT.search(bare, 3):
            last = start + len(bare[: following.start()].rstrip())
            raise InputError("this statement does not end", Span(source, last, last + 1), "a semicolon (;) is missing")
        if self.skip("set"):
            yield self.set_data()
        elif self.skip("param"):
            if split := "," in bare and _THOUSANDS.search(bare):
                span = Span(source, start + split.start(), min(end, start + split.end()))
                raise InputError(f"{span.text} would be read as two values", span, "commas separate values in data")
            yield from self.columns() if self.tokens[1] in (":", "default") else self.parameter()
        elif not self.skip("var"):  # starting values mean nothing to an exact search
            hint = suggest(self.tokens[0], ("set", "param")) or "`model;` goes back to declarations"
            raise self.error(f"a data statement begins with set or param, not with {self.found()}", hint=hint)

    def template(self, closer: str, size: int, name: str) -> Template:
        start, parts = self.at - 1, []
        while not self.skip(closer):
            parts.append(_STAR if self.skip("*") else self.value())
        if len(parts) != size:
            raise self.error(f"{name} needs {plural(size, 'component')} here, but this has {len(parts)}", start)
        return tuple(parts)

    def run(self) -> range:
        """The tokens up to the next mark, which are all values."""
        start = end = self.at
        tokens = self.tokens
        while tokens[end] not in _MARKS:
            end += 1
        return range(start, end)

    def rows(self, width: int, what: str) -> tuple[range, list[list[Any]]]:
        """The next run of values, as columns, with the index of the token that starts each row."""
        run = self.run()
        if not run:
            self.value()
        try:
            values = list(map(self.known.__getitem__, self.tokens[run.start : run.stop]))
        except (KeyError, InputError):
            values = [self.value() for _ in run]
        if len(run) % width:
            raise self.error(
                f"{what} takes {plural(width, 'item')} at a time, but {len(run) % width} remain here",
                self.short_row(run, width),
                "a value is missing or extra; a member with a space needs quotes, and decimals take a point",
            )
        self.at = run.stop
        return run[::width], [values[k::width] for k in range(width)]

    def short_row(self, run: range, width: int) -> int:
        """The start of the first line that holds no whole number of rows."""
        text, line_start = self.span.source.text, run.start
        matches = islice(_pattern_for(self.span).finditer(text, self.span.start, self.span.end), run.start, run.stop)
        for index, match in enumerate(matches, run.start):
            if "\n" in match.group():
                if (index - line_start) % width:
                    return line_start
                line_start = index
        return run.stop - len(run) % width

    def grid(self, template: Template, transposed: bool, name: str) -> Iterator[tuple[Key, Any, int]]:
        """A table after its colon: each key, its cell, and the index of the cell's token."""
        stars, start, heads = template.count(_STAR), self.at - 1, [self.value() for _ in self.run()]
        self.expect(":=")
        if stars < 2:
            raise self.error(f"a table needs two free subscripts, and {name} has {stars} here", start)
        if not self.run():
            return
        starts, columns = self.rows(stars - 1 + len(heads), f"this table of {name}")
        for row, first in enumerate(starts):
            labels = [column[row] for column in columns[: stars - 1]]
            for k, head in enumerate(heads, stars - 1):
                yield _fill(template, [head, *labels] if transposed else [*labels, head]), columns[k][row], first + k

    def set_data(self) -> SetData:
        declaration = self.declaration(True)
        name, size = declaration.name, declaration.dimension
        if declaration.arity:
            self.expect("[")
        key = self.template("]", declaration.arity, name) if declaration.arity else ()
        if _STAR in key:
            raise self.error("the subscripts of a set cannot hold a *", 2)
        members: list[Any] = []
        indices = array("l")
        template, transposed = (_STAR,) * size, False
        while token := self.tokens[self.at]:
            if self.skip(":="):
                continue
            if self.starts_transposed(size):
                transposed = True
            elif self.skip("("):
                start, parts = self.at, self.template(")", size, name)
                if _STAR in parts:
                    template, transposed = parts, False
                else:
                    members.append(parts if size > 1 else parts[0])
                    indices.append(start)
            elif self.skip(":") or (transposed and token not in _MARKS):
                for member, cell, index in self.grid(template, transposed, name):
                    if cell not in ("+", "-"):
                        raise self.error("a table of a set holds + and - only", index)
                    if cell == "+":
                        members.append(member)
                        indices.append(index)
            else:
                starts, columns = self.rows(template.count(_STAR), name)
                self.check_members(starts.start)
                members += columns[0] if size == 1 else _keys(template, columns)
                indices.extend(starts)
        return SetData(name, key, members, self.locator(indices))

    def starts_transposed(self, size: int) -> bool:
        return size > 1 and self.skip("(", "tr", ")")

    def check_members(self, start: int) -> None:
        for index in range(start, self.at):
            if self.tokens[index][0] in "{}" or self.tokens[index][-1] in "{}":
                raise self.error("data lists members without braces", index, "`let` computes a set")

    def parameter(self) -> Iterator[Fact]:
        declaration = self.declaration(False)
        name, size = declaration.name, declaration.arity
        if self.skip("default"):
            yield Default(name, self.value(), self.place(self.at - 1))
        keys: list[Key] = []
        values: list[Any] = []
        indices = array("l")
        template, transposed = (_STAR,) * size, False
        while token := self.tokens[self.at]:
            if self.skip(":="):
                continue
            if self.starts_transposed(size):
                transposed = True
            elif self.skip("[") or self.skip("("):
                template, transposed = self.template("]" if token == "[" else ")", size, name), False
            elif self.skip(":") or (transposed and token not in _MARKS):
                for key, value, index in self.grid(template, transposed, name):
                    keys.append(key)
                    values.append(value)
                    indices.append(index)
            else:
                stars = template.count(_STAR)
                starts, columns = self.rows(stars + 1, name)
                if not size and len(starts) > 1:
                    hint = "commas and spaces separate values, decimals take a point, and `let` computes"
                    raise self.error(f"{name} takes one value, but has {len(starts)}", starts[1], hint)
                keys += _keys(template, columns[:-1]) if stars else [template] * len(starts)
                values += columns[-1]
                indices.extend(range(starts.start + stars, starts.stop, starts.step))
        yield self.entries(name, keys, values, indices)

    def entries(self, name: str, keys: list[Key], values: list[Any], indices: Sequence[int]) -> Entries:
        if "." in values:
            kept = [k for k, index in enumerate(indices) if self.tokens[index] != "."]
            keys, values, indices = [keys[k] for k in kept], [values[k] for k in kept], [indices[k] for k in kept]
        return Entries(name, keys, values, self.locator(indices))

    def columns(self) -> Iterator[Fact]:
        """`param: SET: a b := ...`"""
        default = self.value() if self.skip("default") else None
        self.expect(":")
        owner = self.declaration(True) if self.tokens[self.at + 1] in (":", "[") else None
        owner_key = self.template("]", owner.arity, owner.name) if owner and self.skip("[") else ()
        if owner:
            self.expect(":")
        first = self.at
        parameters = [self.declaration(False) for _ in self.run()]
        self.expect(":=")
        if not parameters and not owner:
            raise self.error("this table names no parameter", first)
        size = owner.dimension if owner else parameters[0].arity
        for k, parameter in enumerate(parameters):
            if parameter.arity != size:
                message = f"{parameter.name} takes {plural(parameter.arity, 'subscript')}, but this table gives {size}"
                raise self.error(message, first + k)
        keys: list[Key] = []
        cells: list[list[Any]] = [[] for _ in parameters]
        indices = array("l")  # of each row's first value
        template = (_STAR,) * size
        while token := self.tokens[self.at]:
            if self.skip("[") or self.skip("("):
                template = self.template("]" if token == "[" else ")", size, "this table")
            stars = template.count(_STAR)
            starts, columns = self.rows(max(1, stars + len(parameters)), "this table")
            keys += _keys(template, columns[:stars]) if stars else [template] * len(starts)
            for cell, column in zip(cells, columns[stars:]):
                cell += column
            indices.extend(range(starts.start + stars, starts.stop + stars, starts.step)[: len(starts)])
        if owner:
            members = keys if size > 1 else [key[0] for key in keys]
            yield SetData(owner.name, owner_key, members, self.locator(array("l", (i - 1 for i in indices))))
        for k, parameter in enumerate(parameters):
            if default is not None:
                yield Default(parameter.name, default, self.place(2))
            yield self.entries(parameter.name, keys, cells[k], array("l", (i + k for i in indices)))


def _pattern_for(statement: Span) -> re.Pattern[str]:
    """`=` may stand for `:=`. Where it does, it parts words; elsewhere `a=b` is one member."""
    return _TOKEN if ":=" in _masked(statement) else _TOKEN_WITH_EQUALS


def _place(statement: Span, index: int) -> Span:
    source, start, end = statement
    match = next(islice(_pattern_for(statement).finditer(source.text, start, end), index, None), None)
    return Span(source, *match.span(1)) if match else Span(source, end, end)


def _masked(span: Span) -> str:
    """The text with its comments and strings rubbed out, and everything in its place."""
    text = span.text
    if not any(mark in text for mark in ("#", "/*", *QUOTES)):
        return text
    return re.sub(rf"(?<!\w)({STRING})|{COMMENT}", lambda m: re.sub(".", "_" if m[1] else " ", m[0]), text)


def _fill(template: Template, values: list[Any]) -> Key:
    remaining = iter(values)
    return tuple(next(remaining) if part is _STAR else part for part in template)


def _keys(template: Template, columns: list[list[Any]]) -> list[Key]:
    remaining, count = iter(columns), len(columns[0])
    return list(zip(*(next(remaining) if part is _STAR else [part] * count for part in template)))
