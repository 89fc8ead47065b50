"""Random problems in which the features of the search meet. Their directives need not be sound."""

from __future__ import annotations

from collections.abc import Callable, Container
from dataclasses import dataclass, replace
from random import Random
from typing import NamedTuple, TypeVar

T = TypeVar("T")

_AMOUNTS: dict[str, Callable[[Random], str]] = {
    "ties": lambda source: str(source.randint(1, 3)),
    "whole": lambda source: str(source.randint(1, 24)),
    "signed": lambda source: str(source.randint(-6, 9)),
    "tenths": lambda source: f"{source.randint(1, 19) / 10:.1f}",
    "near ties": lambda source: f"{source.randint(1, 3)}.00000000000{source.randint(0, 2)}",
}


class Statement(NamedTuple):
    text: str
    rules: tuple[str, ...] = ()  # that it puts to the test


@dataclass(frozen=True)
class Sketch:
    """A problem in parts, any of which can be taken away."""

    statements: tuple[Statement, ...]
    rows: tuple[str, ...]  # of its data: a member, its `w` and its `v`

    @property
    def rules(self) -> list[str]:
        return list(dict.fromkeys(rule for statement in self.statements for rule in statement.rules)) or ["7.9"]

    @property
    def text(self) -> str:
        model = "\n".join(statement.text for statement in self.statements)
        rows = "\n".join("  " + "   ".join(self.rows[k : k + 6]) for k in range(0, len(self.rows), 6))
        return f"set S;\nparam w {{S}};\nparam v {{S}};\n{model}\ndata;\nparam: S: w v :=\n{rows};\n"

    def smaller(self) -> list[Sketch]:
        def without(parts: tuple[T, ...], k: int) -> tuple[T, ...]:
            return parts[:k] + parts[k + 1 :]

        fewer_rows = [replace(self, rows=without(self.rows, k)) for k in reversed(range(len(self.rows)))]
        shorter = [replace(self, statements=without(self.statements, k)) for k in reversed(range(len(self.statements)))]
        return shorter + (fewer_rows if len(self.rows) > 1 else [])


class _Writer:
    def __init__(self, source: Random, extensions: Container[str], size: int) -> None:
        self.source, self.extensions = source, extensions
        self.kind = source.choice(["", "", "", "ordered", "circular", "sequence"])
        self.size = max(2, size - {"": 0, "sequence": size // 2}.get(self.kind, size // 3))
        self.is_max = source.random() < 0.5
        self.sign = "" if self.is_max else "-"
        self.numbers = ["card(B)", "card(F)", "Z", "sum {i in F} w[i]", "(sum {i in B} v[i]) / 7", "Room.slack"]
        self.sets = ["F", "S diff B", "F union B", "B union F", "{i in S: w[i] > v[i]} union F", "F symdiff {first(S)}"]

    def pick(self, *options: str) -> str:
        return self.source.choice(options)

    def number(self) -> str:
        return self.source.choice(self.numbers[self.source.choice((0, len(self.numbers) // 2)) :])

    def when(self) -> str:
        return self.pick("child", "child", "child", "parent", "parent")

    def rows(self) -> tuple[str, ...]:
        names = self.source.choice(
            [[str(k) for k in range(1, 14)], [f"m{k}" for k in range(1, 14)], list("aBcDeFgHiJkLm")]
        )
        weight, worth = (_AMOUNTS[self.pick(*_AMOUNTS)] for _ in range(2))
        members = self.source.sample(names, min(self.size, len(names)))
        return tuple(f"{member} {weight(self.source).lstrip('-')} {worth(self.source)}" for member in members)

    def model(self) -> list[Statement]:
        kind = f"sequence maxlen {self.source.randint(3, 4)}" if self.kind == "sequence" else self.kind
        term = self.pick("v[i]", "v[i] / ord(i)", "(v[i] - ord(i) / 4)") if self.kind else "v[i]"
        offset = self.pick("", "", " - v[first(S)]", " - max {i in S} v[i]", " + 1")
        lines = [
            f"var_set T {kind} within S;".replace("  ", " "),
            f"{'maximize' if self.is_max else 'minimize'} Z: {self.sign}(sum {{i in T}} {term}{offset});",
            f"subject to Room: sum {{i in T}} w[i] <= {self.pick('0.4', '0.5', '0.7')} * sum {{i in S}} w[i];",
        ]
        lines += [f"subject to Enough: card(T) >= {self.pick('1', '2')};"] * (self.source.random() < 0.4)
        return [Statement(line) for line in lines]

    def enumeration(self) -> Statement:
        starts = ("{first(S)}", "{last(S)}") if self.kind else ("{last(S), first(S)}", "{i in S: v[i] > w[i]}")
        start = f" := {self.pick(*starts)}" if self.source.random() < 0.35 else ""
        binary = ", binary" if not self.kind and self.source.random() < 0.25 else ""
        self.sets += ["A", "D union A"] if start and not self.kind else []
        text = f"enumerate T: build_set B{start}, free_set F, add_set A, drop_set D, branch_member m{binary};"
        return Statement(text, ("7.1",) * bool(start) + ("7.11",) * bool(binary))

    def definition(self, k: int) -> Statement:
        q, change = f"q{k}", self.pick("w[m]", "card(F)", "v[m] / 3", "(if m in B then 1 else -2)")
        others = self.pick("0", "v[m] / 2")
        forms = [
            (f"param at child node: {q} := {self.number()};", q),
            (f"param at child node: {q} := sum {{i in F}} {self.pick('v[i]', 'w[i] / 3')};", q),
            (f"param at root node: {q} := card(F);\nparam at child node: {q} := {q} + {change};", q),
            (
                f"param at root node {{i in S}}: {q}[i] := w[i];\n"
                f"param at child node {{i in S}}: {q}[i] := {q}[i] + (if i = m then card(B) else {others});",
                f"{self.pick('sum', 'max')} {{i in {self.pick('F', 'S')}}} {q}[i]",
            ),
            (f"param at child node {{i in F}}: {q}[i] := v[i] - w[i] / card(F);", f"sum {{i in F}} {q}[i]"),
            (f"set at child node: {q} := {{i in F: w[i] <= Room.slack / 2}};", f"card({q})"),
            (
                f"set at root node: {q} := {{last(S)}};\nset at child node: {q} := {{m}} union {q};",
                f"w[last({q})] + card({q})",
            ),
        ]
        loop = f"for {{i in F}} {{ if {q} > Room.slack then break; let {q} := {q} + w[i]; }}"
        block = f"do at child node {{ let {q} := 0; {loop} }}"
        text, use = self.source.choice(forms + [(block, q)] * ("8.4" in self.extensions))
        self.numbers.append(use)
        self.sets += [q] * text.startswith("set")
        return Statement(text, ("8.4",) if text == block else ("7.7",))

    def members(self) -> str:
        among = self.source.choice(self.sets)
        return self.pick(
            f"arg {self.pick('min', 'max')} {{i in {among}}} {self.pick('w[i]', 'v[i]', 'v[i] / (1 + w[i])')}",
            f"arg {self.pick('min', 'max')} {{i in F}} {self.pick('w[i]', 'v[i]')}",
            f"{{{self.pick('first', 'last')}({among})}}",
            f"{{i in F: {self.pick('w[i]', 'v[i]')} {self.pick('<', '<=', '>', '>=')} {self.number()}}}",
            f"{{i in F: i {self.pick('<', '>')} m}}",
        )

    def bound(self) -> Statement:
        gain = f"sum {{i in F}} {'max(v[i], 0)' if self.kind != 'sequence' else '2 * abs(v[i])'}"
        gain = self.pick(gain, gain, "sum {i in F} abs(v[i])", "card(F) * max {i in F} abs(v[i])")
        return Statement(f"bound at {self.when()} node: Z {self.sign or '+'} {gain};", ("7.5",))

    def fathom(self) -> Statement:
        relation = self.pick("<", "<=", ">", ">=")
        rare = f"card(B) >= {self.source.randint(2, 4)} and {self.number()} {relation} {self.number()}"
        test = self.pick(": Room.slack < 0", f": {rare}", " {i in B, j in F}: card(B) > 2 and w[i] = w[j]")
        return Statement(f"fathom at {self.when()} node{test};", ("7.5",))

    def prune(self) -> Statement:
        members = self.pick(
            "{i in F: w[i] > Room.slack}", f"if card(B) >= {self.source.randint(2, 3)} then {self.members()}"
        )
        return Statement(f"prune at {self.when()} node: {members};", ("7.5",))

    def free(self) -> Statement:
        onward = "{i in S: card(B) < 4 and (card(B) = 0 or ord(i, S) >= ord(last(B), S) - 2)}"
        members = self.pick("{i in S: w[i] <= Room.slack}", onward, "S diff {last(S)}", "F union {first(S)}")
        return Statement(f"free at {self.pick('child', 'child', 'root')} node: {members};", ("7.5",))

    def key(self) -> Statement:
        value = self.pick(self.number(), self.number(), "v[m]", "1 / (card(B) - 2)")
        return Statement(f"select parent node: {self.pick('largest', 'smallest')} {value};", ("7.6",))

    def selection(self) -> Statement:
        if "8.7" in self.extensions and self.source.random() < 0.2:
            end, order = self.pick("first", "last"), self.pick("w[i]", "-v[i]")
            return Statement(f"select child node: {{{end}(sort {{i in F}} {order})}};", ("8.7", "7.6"))
        return Statement(f"select child node: {self.members()};", ("7.6",))

    def domination(self) -> Statement:
        same = self.pick("same F, ", "same F, ", "same card(F), ", "same F, same card(B), ")
        ranks = self.pick(", larger Room.slack", ", larger Room.slack", "", ", smaller card(B), larger Room.slack")
        return Statement(f"dominate at child node: {same}{'larger' if self.is_max else 'smaller'} Z{ranks};", ("8.6",))


def sketch(source: Random, extensions: Container[str], size: int) -> Sketch:
    """`size` is the number of members for a plain set. The other kinds, having more values, get fewer."""
    writer = _Writer(source, extensions, size)
    statements = [*writer.model(), writer.enumeration()]
    actions = [writer.bound, writer.bound, writer.fathom, writer.prune, writer.prune, writer.key, writer.key]
    actions += [writer.selection, writer.selection, writer.free, *[writer.domination] * ("8.6" in extensions)]
    for k in range(1, source.randint(4, 8)):
        statements += [writer.definition(k)] if source.random() < 0.35 else []
        statements.append(source.choice(actions)())
    return Sketch(tuple(statements), writer.rows())
