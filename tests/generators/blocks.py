"""Random `do` blocks, with single, indexed and set quantities, and loops in one another."""

from dataclasses import replace

from tests.generators.writer import Scope


class BlockWriter:
    """Writes one block for a `DirectiveWriter`, and tells it the quantities that the block assigns."""

    def __init__(self, writer, k):
        self.w, self.random = writer, writer.random
        self.numbers, self.members, self.table = [f"q{k}", f"n{k}"], f"Q{k}", f"r{k}"
        self.choice, self.turns = f"c{k}", f"t{k}"

    def subset(self, scope):
        """Mostly one that keeps a known order."""
        w, i = self.w, f"i{scope.depth}"
        inner = replace(scope, members=((i, None), *scope.members), depth=scope.depth + 1)
        base = self.random.choice(["C", "S", *["F", "F", "B"] * (not w.pairs), *w.set_quantities])
        return self.random.choice(
            [
                lambda: base,
                lambda: f"{{{i} in {base}: {i} in {w.set(scope, 0)}}}",
                lambda: f"{{{i} in {base}: {w.condition(inner, 0)}}}",
                lambda: f"({base} diff {{{w.member(scope, 0)}}})",
                lambda: f"(sort {{{i} in {base}}} w[{i}])",
                lambda: w.set(scope, 1),
            ]
        )()

    def entry(self, scope):
        """The table at the innermost dummy, or at another member."""
        return f"{self.table}[{scope.members[0][0] if self.random.random() < 0.8 else self.w.member(scope, 0)}]"

    def scan(self, scope):
        """The steps of Prim's method, with something astray now and then."""
        w, i = self.w, f"i{scope.depth}"
        if self.table not in w.indexed:
            w.indexed.append(self.table)
            return f"let {{{i} in S}} {self.table}[{i}] := w[{i}];"
        inner = replace(scope, members=((i, None), *scope.members), depth=scope.depth + 1)
        over, value = f"{i} in {self.subset(scope)}", f"{w.number(inner, 0)} + {self.entry(inner)}"
        test = f"{w.number(inner, 0)} {w.one('<', '>=', '<>')} {self.entry(inner)}"
        form = self.random.choice(["let", "for", "best"])
        if form == "let":
            return f"let {{{over}: {test}}} {self.table}[{i}] := {value};"
        if form == "for":
            return f"for {{{over}: {test}}} {{ let {self.entry(inner)} := {value}; {self.let(inner)} }}"
        key = self.random.choice([self.entry(inner), value, f"(if {test} then Infinity)"])
        w.member_quantities += [self.choice] * (self.choice not in w.member_quantities)
        return f"let {self.choice} := first(arg {w.one('min', 'max')} {{{over}}} ({key}));"

    def let(self, scope, what=None):
        w, i = self.w, f"i{scope.depth}"
        what = what or self.random.choice([*self.numbers * 3, self.members, self.table, self.choice])
        if what == self.members:
            text, known = f"let {what} := {self.subset(scope)};", w.set_quantities
        elif what == self.choice:
            end = f"{self.random.choice(['first', 'last'])}({self.subset(scope)})"
            text, known = f"let {what} := {self.random.choice([end, w.member(scope, 0)])};", w.member_quantities
        elif what == self.table:
            inner = replace(scope, members=((i, None), *scope.members), depth=scope.depth + 1)
            whole = f"let {{{i} in {self.subset(scope)}}} {what}[{i}] := {w.number(inner, 1)};"
            one = f"let {what}[{w.member(scope, 0)}] := {w.number(scope, 0)};"
            text, known = self.random.choice([whole, whole, one]), w.indexed
        else:
            before = self.random.choice(["", f"{what} + ", f"{what} / 2 + "]) * (what in w.quantities)
            text, known = f"let {what} := 0 + {before}{w.number(scope, self.random.randint(0, 1))};", w.quantities
        known += [what] * (what not in known)
        return text

    def statement(self, scope, size, in_loop):
        w, i = self.w, f"i{scope.depth}"
        weights = {"let": 4, "scan": 3, "if": size, "for": 3 * size, "repeat": size, "jump": 2 * in_loop}
        (form,) = self.random.choices([*weights], [*weights.values()])
        if form == "scan":
            return self.scan(scope)
        if form == "let":
            return self.let(scope)
        if form == "jump":
            return f"if {w.condition(scope, 0)} then {{ {self.let(scope)} {w.one('break', 'continue')}; }}"
        if form == "if":
            test, then = w.condition(scope, 0), self.body(scope, size - 1, in_loop)
            return f"if {test} then {then} else {self.body(scope, size - 1, in_loop)}"
        if form == "repeat":
            turns = f"{self.turns}_{size}"
            before, after = self.random.choice([(f"while {turns} < 2", ""), ("", f"until {turns} > 1;")])
            body = self.body(scope, size - 1, True)[1:]
            return f"let {turns} := 0; repeat {before} {{ let {turns} := {turns} + 1; {body} {after}"
        inner = replace(scope, members=((i, None), *scope.members), depth=scope.depth + 1)
        test = self.random.choice(["", "", f": {i} in {w.set(scope, 0)}", f": {w.condition(inner, 0)}"])
        return f"for {{{i} in {self.subset(scope)}{test}}} {self.body(inner, size - 1, True)}"

    def body(self, scope, size, in_loop):
        return "{ " + " ".join(self.statement(scope, size, in_loop) for _ in range(self.random.randint(1, 2))) + " }"

    def lines(self):
        carried = [f"param at root node: {self.numbers[0]} := 1;"] * (self.random.random() < 0.2)
        self.w.quantities += self.numbers[:1] * len(carried)
        names = self.w.some([*self.numbers, self.members, self.table, self.choice], 0.6)
        starts = " ".join(self.let(Scope(), name) for name in names)
        return [*carried, f"do at child node {{ {starts} {self.body(Scope(), 2, False)[1:]}"]
