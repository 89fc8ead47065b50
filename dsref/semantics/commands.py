"""Runs commands (rule 2.2). The same loops serve the data, the report after `solve` and the `do` blocks."""

from __future__ import annotations

import re
import sys
from collections.abc import Callable, Iterable
from typing import Any

from dsref.data.facts import Key, show, show_entry
from dsref.errors import InputError, printable
from dsref.language import model as m
from dsref.language import nodes as n
from dsref.language.syntax import quote
from dsref.limits import enforce
from dsref.semantics import numbers
from dsref.semantics.evaluator import Env, Evaluator
from dsref.semantics.members import member_of

Assign = Callable[[m.Let, Key, Any], None]

_FORMAT = re.compile(r"%([-+ #0]*\d{0,3}(?:\.\d{0,3})?)(.?)|\\([nt\\])", re.DOTALL)


class Runner:
    def __init__(self, evaluator: Evaluator, assign: Assign | None = None, quiet: bool = False) -> None:
        self.evaluator, self.assign, self.quiet = evaluator, assign, quiet
        self.steps = 0

    def run(self, commands: Iterable[n.Node], env: Env) -> str:
        """Returns `break` or `continue` if the block ends with one."""
        for command in commands:
            if jump := self._command(command, env):
                return jump
        return ""

    def _step(self, loop: n.Node) -> None:
        self.steps += 1
        enforce("loop_steps", self.steps, "this loop", loop.span)

    def _command(self, command: n.Node, env: Env) -> str:
        evaluator = self.evaluator
        match command:
            case m.Let(indexing, target, value):
                new = [
                    (tuple(evaluator.value(part, inner) for part in target.subscripts), evaluator.value(value, inner))
                    for inner in evaluator.bindings(indexing, env)
                ]
                for key, entry in new:
                    assert self.assign
                    self.assign(command, key, entry)
            case m.For(indexing, body):
                turns = []
                for inner in evaluator.bindings(indexing, env):
                    self._step(command)
                    turns.append(dict(inner))
                for inner in turns:
                    if self.run(body, inner) == "break":
                        break
            case m.Repeat(before, body, after):
                while before is None or evaluator.value(before, env):
                    self._step(command)
                    if self.run(body, env) == "break" or (after is not None and not evaluator.value(after, env)):
                        break
            case m.Branch(condition, then, otherwise):
                return self.run(then if evaluator.value(condition, env) else otherwise, env)
            case m.Jump(word):
                return word
            case m.Check(indexing, condition):
                for key, inner in evaluator.keys(indexing, env):
                    if not evaluator.value(condition, inner):
                        where = f" at {show(member_of(key))}" if key else ""
                        raise InputError(f"this check fails{where}", command.span, sides(evaluator, condition, inner))
            case m.Print(_, indexing, items):
                for inner in evaluator.bindings(indexing, env):
                    values = [evaluator.value(item, inner) for item in items]
                    text = _printed(command, values)
                    if not self.quiet:
                        sys.stderr.write(re.sub(r"[^\n\t]+", lambda match: printable(match[0]), text))
        return ""


def sides(evaluator: Evaluator, condition: n.Expr, env: Env) -> str:
    """The numbers in the first comparison of a condition that does not hold."""
    for link in n.conjuncts(condition):
        if isinstance(link, n.Compare) and evaluator.maybe(link, env) is False:
            left, right = (show(evaluator.value(side, env)) for side in (link.left, link.right))
            return f"{left} {link.operator} {right} is false"
    return ""


def _printed(command: m.Print, values: list[Any]) -> str:
    if command.word == "print":
        return " ".join(map(numbers.text_of, values)) + "\n"
    return _printf(values, command) if command.word == "printf" else "".join(map(_display, command.items, values))


def _display(item: n.Expr, value: Any) -> str:
    if isinstance(value, dict) and isinstance(item, n.Whole | n.Listing):
        return "".join(f"{show_entry(item.name, key)} = {show(entry)}\n" for key, entry in value.items())
    return (
        f"{value}\n"
        if isinstance(item, n.Const) and isinstance(value, str)
        else f"{item.span.brief()} = {show(value)}\n"
    )


def _in_full(value: numbers.Rational) -> str:
    """The shortest numeral that gives the same double, as AMPL prints it."""
    return repr(float(value)).removesuffix(".0") if -1e300 < value < 1e300 else numbers.text_of(value)


def _printf(values: list[Any], command: n.Node) -> str:
    remaining = iter(values[1:])

    def field(match: re.Match[str]) -> str:
        flags, letter, escape = match.groups()
        if escape or letter == "%":
            return {"n": "\n", "t": "\t"}.get(escape, escape or "%")
        if not letter or letter not in "diufFeEgGsqQ":
            raise InputError(f"printf does not know the conversion {match[0]}", command.span)
        value = next(remaining, None)
        if value is None:
            raise InputError(f"printf has no value for {match[0]}", command.span)
        if letter == "Q" and isinstance(value, str):
            return f"%{flags.partition('.')[0]}s" % quote(value)
        if letter in "gG" and re.search(r"\.0*$", flags) and not isinstance(value, str | float):  # all its digits
            return f"%{flags.partition('.')[0]}s" % _in_full(value)
        if letter in "sqQ" or isinstance(value, str | float) or abs(value) > 1e300:
            text = show(value) if letter in "qQ" else numbers.text_of(value)
            return f"%{flags if letter == 's' else flags.partition('.')[0]}s" % text
        return f"%{flags}{letter}" % (numbers.apply("round", value) if letter in "diu" else float(value))

    return _FORMAT.sub(field, numbers.text_of(values[0]))
