"""One small change at a time to the code that gives the language its meaning."""

import ast
import copy
import re
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).parents[3]

# The functions of each file that are mutated; None for all but those that are listed after it.
TARGETS = {
    "native_engine/tree.py": None,
    "native_engine/interpreter.py": None,
    "dsref/language/plan.py": ("make_plan", "free_remains"),
    "native_engine/ledger.py": ("wants", "keep", "satisfied", "attempt"),
    "native_engine/records.py": None,
    "dsref/semantics/evaluator.py": None,
    "dsref/semantics/numbers.py": None,
    "dsref/semantics/members.py": None,
    "dsref/semantics/commands.py": ("run", "_command"),
    "dsref/semantics/lengths.py": None,
    "dsref/data/ampl.py": None,
}
_NOT_MEANING = re.compile(
    # What serves messages, limits, speed, traces and audits is no part of what an engine must do.
    r"raise |assert |enforce\(|exceeded\(|watcher|profile|on_event|\.cuts\[|narrowing|most_open|by_depth|_current|"
    r"computed|history|incumbents|seconds|shown|node_limit|poll\(|cutting|remembered|_sized\(value|0xFFF|bit_length|"
    r"quiet|hint|span|Span|suggest|workdps|\.bounds\b"
)
_HELPERS = {
    *("best_bound", "_located", "_limited", "_remembered", "_sized", "metered", "counted", "_listing", "_user_call"),
    *("_whole_root", "__eq__", "__hash__", "__repr__", "__reduce__", "finite", "copy", "solved", "_whole"),
}
_SWAPS = {
    ast.Lt: [ast.LtE, ast.Gt],
    ast.LtE: [ast.Lt],
    ast.Gt: [ast.GtE, ast.Lt],
    ast.GtE: [ast.Gt],
    ast.Eq: [ast.NotEq],
    ast.NotEq: [ast.Eq],
    ast.In: [ast.NotIn],
    ast.NotIn: [ast.In],
    ast.Is: [ast.IsNot],
    ast.IsNot: [ast.Is],
    ast.And: [ast.Or],
    ast.Or: [ast.And],
    ast.Add: [ast.Sub],
    ast.Sub: [ast.Add],
    ast.Mult: [ast.Add],
}
_NAMES = {"min": "max", "max": "min", "any": "all", "all": "any", "lt": "le", "le": "lt", "gt": "ge", "ge": "gt"}


class Mutant(NamedTuple):
    name: str
    file: str
    old: str  # stands once in the file, or at `line`
    new: str
    line: int = 0

    def source(self):
        text = (ROOT / self.file).read_text(encoding="utf-8")
        start = self.start(text)
        return text[:start] + self.new + text[start + len(self.old) :]

    def start(self, text):
        if self.line:
            return sum(map(len, text.splitlines(keepends=True)[: self.line - 1]))
        assert text.count(self.old) == 1, f"{self.name}: its text stands {text.count(self.old)} times in {self.file}"
        return text.index(self.old)


def _changed(node, **fields):
    new = copy.copy(node)
    vars(new).update(fields)
    return new


def _variants(node):
    match node:
        case ast.Compare(ops=ops):
            for k, operator in enumerate(ops):
                yield from (_changed(node, ops=[*ops[:k], kind(), *ops[k + 1 :]]) for kind in _SWAPS[type(operator)])
        case ast.BoolOp(op=operator) | ast.BinOp(op=operator):
            yield from (_changed(node, op=kind()) for kind in _SWAPS.get(type(operator), ()))
        case ast.UnaryOp(op=ast.Not() | ast.USub(), operand=operand):
            yield operand
        case ast.IfExp(body=body, orelse=otherwise):
            yield from (body, otherwise)
        case ast.Name(id=name, ctx=ast.Load()) if name in _NAMES:
            yield ast.Name(_NAMES[name])


def _expressions(node, wanted, function="", is_inside=False):
    if isinstance(node, ast.FunctionDef):
        function, is_inside = node.name, is_inside or wanted is None or node.name in wanted
        if node.name in _HELPERS:
            return
    if isinstance(node, ast.Raise | ast.Assert | ast.arguments | ast.JoinedStr):
        return
    if isinstance(node, ast.expr) and (is_inside or wanted is None) and node.lineno == node.end_lineno:
        yield function, node
    for name, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            if isinstance(child, ast.AST) and name not in ("annotation", "returns"):
                yield from _expressions(child, wanted, function, is_inside)


def mechanical():
    for file, wanted in TARGETS.items():
        text, seen = (ROOT / file).read_text(encoding="utf-8"), {}
        lines = text.splitlines()
        for function, node in _expressions(ast.parse(text), wanted):
            line = lines[node.lineno - 1]
            for variant in () if _NOT_MEANING.search(line) else _variants(node):
                before, after = line.encode()[: node.col_offset].decode(), line.encode()[node.end_col_offset :].decode()
                name = f"{Path(file).stem}.{function}: {ast.unparse(node)} -> {ast.unparse(variant)}"
                seen[name] = seen.get(name, 0) + 1
                name += f" ({seen[name]})" * (seen[name] > 1)
                yield Mutant(name, file, line, f"{before}({ast.unparse(variant)}){after}", node.lineno)
