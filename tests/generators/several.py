"""Random models and directives in which T is a family of decision sets."""

import re
from dataclasses import replace

from tests.generators.directives import DirectiveWriter
from tests.generators.writer import Scope

_NAMES = re.compile(r"(?<![\w'])([TBFADm])(?![\w'\[])")


def _at(text, subscript):
    """With a subscript on each name of the family that has none yet."""
    return _NAMES.sub(lambda match: f"{match[1]}[{subscript()}]", text)


class SeveralWriter(DirectiveWriter):
    def __init__(self, random):
        super().__init__(random)
        self.variables = False
        is_large = self.pairs or self.second or self.kind == "sequence"
        self.count = 2 if is_large else random.choice([2, 3])
        self.members = self.members[: 2 if is_large or self.count > 2 else 3]
        if self.pairs and self.kind:
            self.members = self.members[:1]

    def across(self, word, write, scope, size):
        """An aggregate over the sets of the family."""
        u, inner = f"u{scope.depth}", replace(scope, depth=scope.depth + 1)
        if self.random.random() < 0.3:
            inner = replace(inner, numbers=(*inner.numbers, u))
        over = self.random.choice([f"1..{self.count}"] * 5 + [f"2..{self.count}", f"1..{self.count + 1}"])
        self.used.add(f"{word} across the sets")
        return f"({word} {{{u} in {over}}} {_at(write(inner, size), lambda: u)})"

    def number(self, scope, size):
        if size <= 0 or self.random.random() < 0.7:
            return super().number(scope, size)
        if self.pairs or self.random.random() < 0.7:
            return self.across("sum", super().number, scope, size)
        return self.across("count", lambda *_: f"({self.member(scope, 0)} in {self.own_set()})", scope, size)

    def own_set(self):
        return self.random.choice("TTF" if self.in_directive else "T")

    def condition(self, scope, size):
        if self.pairs or self.random.random() < 0.85:
            return super().condition(scope, size)
        test = f"({self.member(scope, 0)} {self.one('in', 'not in')} {self.own_set()})"
        return self.across(self.one("exists", "forall"), lambda *_: test, scope, size)

    def set(self, scope, size):
        if self.pairs or self.random.random() < 0.9:
            return super().set(scope, size)
        both = f"({self.own_set()} {self.one('union', 'diff', 'inter')} {self.own_set()})"
        return self.across("union", lambda *_: self.random.choice([self.own_set(), both]), scope, size)

    def subscripted(self, line):
        choices = [*map(str, range(1, self.count + 1))]
        if re.match(r"free|prune|select child|fathom", line):
            choices += ["b"] * 12
        fixed = self.random.choice(choices)
        others = [*choices, "card(T[1])", "max {z in 1..2: card(T[z]) > 0} z"]
        return _at(line, lambda: fixed if self.random.random() < 0.8 else self.random.choice(others))

    def declarations(self):
        model, data = super().declarations()
        ground = (
            "L" if self.pairs else self.random.choice(["S", "S", "{i in S: ord(i) <> k}", "if k = 1 then S else C"])
        )
        kind = self.kind + " maxlen 2" * (self.kind == "sequence")
        model[2] = f"var_set T {{k in 1..{self.count}}} {kind} within {ground};"
        return model, data

    def model(self, size):
        return [self.subscripted(line) for line in super().model(size)]

    def directives(self):
        head, *lines = super().directives()
        if not self.kind and self.random.random() < 0.9:
            head = re.sub(r"\{.*\}", "{}", head)
        lines = [head.replace("T:", f"T {{b in 1..{self.count}}}:"), *map(self.subscripted, lines)]
        if self.count > 2 and not self.pairs and self.random.random() < 0.7:
            test = self.condition(Scope(members=(("i", None),), depth=1), 1)
            lines.append(_at(f"prune at {self.one('child', 'parent')} node: {{i in F: {test}}};", lambda: "b"))
        if self.second and self.random.random() < 0.5:
            test = _at(self.condition(Scope(members=(("i", None),), depth=1), 1), lambda: "k")
            word = self.one("prune at child node", "prune at parent node", "free at child node", "select child node")
            lines += ["enumerate U {k in 1..2}: build_set V, free_set G;", f"{word}: {{i in G[k]: {test}}};"]
        return lines
