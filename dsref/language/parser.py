"""Text to `Syntax`, one statement at a time. The words of the language are keywords only where they can stand."""

from __future__ import annotations

import os
import re
import sys
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

from lark import Lark, Token, Tree
from lark.parsers.lalr_analysis import Shift

from dsref.errors import InputError, Source, Span, suggest
from dsref.language import lacking
from dsref.language.syntax import GAP, NUMBER, QUOTES, STRING, WORD, Syntax, skip_gap
from dsref.limits import enforce

_TOKEN = re.compile(
    rf"(?P<mark>s\.t\.|<==>|==>|<==|:=|<=|>=|<>|!=|==|\.\.|\*\*|&&|\|\|)"
    rf"|(?P<NUMBER>{NUMBER})|(?P<NAME>{WORD})|(?P<STRING>{STRING})|(?s:.)"
)
_PASTED = {"≤": "<=", "≥": ">=", "≠": "<>", "−": "-", "–": "-", "×": "*", "∗": "*"}
_WHEN = r"(?:root|first|child|new|parent)\b"
# Where a name could stand too, these words are keywords only in front of the given text.
_FOLLOWERS = {
    r"\{": "sum prod min max card count sort setof atleast1 atmost1 exactly1 exists forall",
    r"[{(]": "alldiff",
    r"""(?!in\b)[\w'"(][^;]*?\bin\s*\(""": "numberof",
    r"[\w{(]": "reversed",
    r"(?!)": "print",  # `parse_statement` is told when it is a command
    r"(?:min|max)\b": "arg",
    _WHEN: "at select",
    r"at\b": "free prune fathom bound dominate update do",
    r"to\b": "subject subj",
    r"\w": "enumerate subproblem function",
    r"(?![\[;*/])": "largest highest smallest lowest",
}
_KEYWORD_BEFORE = {word: re.compile(GAP + after) for after, words in _FOLLOWERS.items() for word in words.split()}
_CONTINUATION = re.compile(rf"{GAP}(?:else|while|until)\b")
_ROUND_LOOP = re.compile(r"\b(sum|prod|min|max|exists|forall|setof)\s*\(\s*(?:\w+|\([\w\s,]+\))\s+in\b")
_OPENERS = (
    *("set", "param", "var", "var_set", "maximize", "minimize", "subject", "subj", "s.t.", "check", "function"),
    *("enumerate", "update", "free", "prune", "fathom", "bound", "dominate", "select", "do", "subproblem"),
    *("let", "for", "repeat", "display", "printf", "solve", "data", "end", "option", "model", "include"),
)


def _cache_file() -> str | bool:
    """Lark's tables go in the user's own cache: a shared folder would let others plant a pickle."""
    try:
        base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA") or Path.home() / ".cache"
        folder = Path(base, "dsref")
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return False
    return os.access(folder, os.W_OK) and str(folder / f"grammar-{sys.implementation.cache_tag}.lark")


@cache
def _grammar() -> tuple[Lark, dict[str, str]]:
    """The parser, and the terminal of each keyword and operator."""
    text = Path(__file__).with_name("grammar.lark").read_text(encoding="utf-8")
    lark = Lark(text, parser="lalr", lexer="basic", propagate_positions=True, cache=_cache_file())
    return lark, {terminal.pattern.value: terminal.name for terminal in lark.terminals}


class _Statement:
    def __init__(self, source: Source, start: int, is_command: bool = False) -> None:
        lark, self.terminals = _grammar()
        self.source, self.start, self.is_command = source, start, is_command
        self.parser: Any = lark.parse_interactive()
        self.previous = Span(source, start, start)
        self.brackets: list[Span] = []

    def accepts(self, terminal: str) -> bool:
        """Would the terminal be shifted? LALR's merged lookaheads alone say yes too often.

        Lark's public `accepts` copies the parser for every terminal, so this reads its private tables. The version is
        therefore pinned, and tests/language/test_parser.py compares the two.
        """
        state = self.parser.parser_state
        table, stack = state.parse_conf.states, state.state_stack
        depth, pushed = len(stack), list[int]()
        while step := table[pushed[-1] if pushed else stack[depth - 1]].get(terminal):
            action, rule = step
            if action is Shift:
                return True
            depth -= max(0, len(rule.expansion) - len(pushed))
            del pushed[max(0, len(pushed) - len(rule.expansion)) :]
            pushed.append(table[pushed[-1] if pushed else stack[depth - 1]][rule.origin.name][1])
            if terminal == "$END" and pushed[-1] == state.parse_conf.end_state:
                return True
        return False

    def terminal(self, match: re.Match[str]) -> str | None:
        """What the token is at this place, or None if nothing of its kind can stand here."""
        word, kind = match.group(), match.lastgroup
        fixed = self.terminals.get(_PASTED.get(word, word))
        as_itself = kind if kind not in (None, "mark") and self.accepts(str(kind)) else None
        if not fixed or not self.accepts(fixed):
            reserved = word in ("in", "then", "else", "and", "or", "if")
            return None if reserved else as_itself
        follower = None if self.is_command and match.start() == self.start else _KEYWORD_BEFORE.get(word)
        return as_itself if as_itself and follower and not follower.match(self.source.text, match.end()) else fixed

    def parse(self) -> Syntax:
        text = self.source.text
        while match := _TOKEN.match(text, skip_gap(text, self.previous.end)):
            word, span = match.group(), Span(self.source, *match.span())
            terminal = None if text.startswith("/*", span.start) else self.terminal(match)
            if terminal is None and word == "}" and self.brackets and self.accepts("SEMICOLON"):
                end = self.previous.end  # the last command of a block needs no semicolon
                self.parser.feed_token(Token("SEMICOLON", "", end, 1, 1, 1, 1, end))
                terminal = self.terminal(match)
            if terminal is None:
                raise self.unexpected(span)
            token = Token(terminal, word, span.start, 1, 1, 1, 1, span.end)
            self.parser.feed_token(token)
            self.previous = span
            if word in ("(", "[", "{"):
                self.brackets.append(span)
                enforce("nesting", len(self.brackets), "this expression", span)
            elif word in (")", "]", "}"):
                self.brackets.pop()
            if word in (";", "}") and not self.brackets and self.accepts("$END") and not self.goes_on():
                return self.convert(self.parser.feed_eof(token), 0)
        raise self.unexpected(Span(self.source, len(text), len(text)))

    def goes_on(self) -> bool:
        match = _CONTINUATION.match(self.source.text, self.previous.end)
        return match is not None and any(self.accepts(self.terminals[word]) for word in ("else", "while"))

    def convert(self, tree: Any, depth: int) -> Any:
        if isinstance(tree, Token):
            return Syntax("token", (), Span(self.source, tree.start_pos or 0, tree.end_pos or 0))
        if not isinstance(tree, Tree):
            return None
        if tree.data == "aliased":
            return self.convert(tree.children[0], depth)
        span = self.previous if tree.meta.empty else Span(self.source, tree.meta.start_pos, tree.meta.end_pos)
        enforce("nesting", depth // 3, "this expression", span)
        return Syntax(str(tree.data), tuple([self.convert(child, depth + 1) for child in tree.children]), span)

    def unexpected(self, span: Span) -> InputError:
        word, previous = span.text, self.previous
        if self.source.text.startswith("/*", span.start):
            return InputError("this comment is never closed", span, "end it with */")
        if len(word) == 1 and word in QUOTES:
            return InputError("this string is never closed", span, "end it with a quote on the same line")
        if foreign := lacking.construct(Span(self.source, self.start, span.end), span):
            return foreign
        new_line = "\n" in self.source.text[previous.end : span.start]
        if self.accepts("SEMICOLON") and (not word or word in _OPENERS or word == "}" or new_line):
            after = Span(self.source, previous.end, previous.end + 1)
            return InputError("this statement does not end", after, "a semicolon (;) is missing")
        if self.brackets and (word in ("", ";", ")", "]", "}") or (new_line and word in _OPENERS)):
            opener = self.brackets[-1]
            closer = {"(": ")", "[": "]", "{": "}"}[opener.text]
            if self.accepts(self.terminals[closer]):
                return InputError(f"this '{opener.text}' is never closed", opener, f"a '{closer}' is missing")
        first = Span(self.source, self.start, previous.end)
        if first.text.isidentifier() and first.text not in _OPENERS:
            return InputError(f"a statement cannot begin with '{first.text}'", first, suggest(first.text, _OPENERS))
        options = [option for option, terminal in self.terminals.items() if self.accepts(terminal)]
        found = f"'{span.brief(30)}'" if word else "the end of the file"
        hint = suggest(word, options) if word.isidentifier() else self.advice(word)
        if loop := _ROUND_LOOP.search(self.source.text, self.start, span.end):
            hint = f"a loop takes braces, as in {loop[1]} {{i in S}}"
        return InputError(f"expected {self.describe(options)}, but found {found}", span if word else previous, hint)

    def advice(self, word: str) -> str:
        if word == ">" and self.previous.text == ">":
            return "a model cannot write a file"
        if self.previous.text == "=" and word in ("<", ">"):
            return f"did you mean {word}=?"
        if self.source.text.startswith(("set", "param"), self.start) and (word == ":" or word[:1].isdigit()):
            return "values go in a .dat file, or after `data;`"
        return ""

    def describe(self, options: Iterable[str]) -> str:
        options = list(options)
        if "var_set" in options:
            return "a statement"
        if self.accepts("NUMBER"):
            return "an expression"
        if "*" in options or "integer" in options:
            ends = [f"'{word}'" for word in (";", ")", "]", "}", "then", ":=") if word in options]
            return " or ".join(["an attribute" if "integer" in options else "an operator", *ends[:1]])
        names = ["a name"] if self.accepts("NAME") else []
        return " or ".join(names + [f"'{word}'" for word in sorted(options)][:6])


def parse_statement(source: Source, start: int, is_command: bool = False) -> Syntax:
    """`is_command` makes the first word a keyword, where it could be the name of a constraint too."""
    return _Statement(source, start, is_command).parse()
