"""Random directives, over the expressions that `Writer` writes."""

from tests.generators.blocks import BlockWriter
from tests.generators.writer import Scope, Writer


class DirectiveWriter(Writer):
    def of_ground(self, size):
        """A set for `free`, `prune` or `select child`."""
        if not self.pairs:
            return self.set(Scope(), size)
        inner = Scope(members=(("i", None), ("j", None)), depth=1)
        return self.random.choice(
            [
                lambda: f"{{(i, j) in {self.one('F', 'L')}: {self.condition(inner, size - 1)}}}",
                lambda: f"arg min {{(i, j) in F}} {self.number(inner, size - 1)}",
                lambda: f"{{({self.member(Scope(), 0)}, j) in {self.one('F', 'L')}}}",
            ]
        )()

    def definition(self, k):
        name, top, inner = f"q{k}", Scope(), Scope(members=(("i", None),), depth=1)
        last = "d[last(T)]" if self.pairs else "w[last(T)]"
        forms = ("derived", "carried", "total", "counter", "rooted", "set", "carried set", "indexed", "member")
        form = self.one(*forms, *["block"] * 4)
        lines = [f"param at root node: {name} := {self.literal()};"] * (
            form in ("carried", "total", "counter", "rooted")
        )
        if form in ("derived", "carried", "total", "counter", "rooted"):
            self.quantities += [name] * (form == "carried")
            value = {"total": f"{name} - {last}", "counter": f"{name} + 1"}.get(form) or self.number(top, 2)
            self.quantities.append(name)
            return [*lines, f"param at child node: {name} := {value};"]
        if form == "indexed":
            line = f"param at child node {{i in {self.set(top, 0)}}}: {name}[i] := {self.number(inner, 2)};"
            self.indexed.append(name)
            return [line]
        if form == "block":
            return BlockWriter(self, k).lines()
        if form == "member":
            line = f"param at child node: {name} := {self.member(top, 1)};"
            self.member_quantities.append(name)
            return [line]
        lines = [f"set at root node: {name} := {self.set(top, 0)};"] * (form == "carried set")
        self.set_quantities += [name] * len(lines)
        lines.append(f"set at child node: {name} := {self.set(top, 2)};")
        self.set_quantities.append(name)
        return lines

    def ranking(self):
        """The best free member by a key that changes from node to node."""
        extreme, inner = self.one("min", "max"), Scope(members=(("i", None),), depth=1)
        own = [f"{name}[i]" for name in self.indexed] * 3 + ["w[i] * card(B)", "(if i in B then 1)"]
        best = f"{extreme} {{i in F}} ({self.random.choice(own)} + {self.number(inner, 1)})"
        return self.some([f"select child node: arg {best};", f"bound at parent node: 3 + {best};"], 0.8)

    def domination(self):
        top = Scope()
        same = [lambda: "F", lambda: "card(B)", lambda: "m", lambda: self.set(top, 1), lambda: self.number(top, 1)]
        same += [lambda: self.random.choice(self.indexed)] * bool(self.indexed)
        terms = [f"same {self.random.choice(same)()}" for _ in range(self.random.randint(0, 2))]
        terms += [
            f"{self.one('smaller', 'larger')} {self.number(top, 1)} + 0"
            for _ in range(self.random.randint(not terms, 3))
        ]
        return [f"dominate at child node: {', '.join(terms)};"]

    def directives(self):
        self.in_directive, top, one = True, Scope(), Scope(members=(("i", None),), depth=1)
        start = "" if self.pairs else ", ".join(map(self.quoted, self.some(self.members, 0.15)[:2]))
        binary = ", binary" * (not self.kind and self.random.random() < 0.2)
        lines = [
            f"enumerate T: build_set B := {{{start}}}, free_set F, add_set A, drop_set D, branch_member m{binary};"
        ]
        key = "{(i, j) in F} d[i, j]" if self.pairs else "{i in F} w[i]"
        for k in range(self.random.randint(1, 6)):
            when = self.random.choice(["child"] * 4 + ["parent", "parent", "root"])
            lines += self.pick(
                [
                    ("definition", 5, lambda k=k: self.definition(k)),
                    ("fathom", 2, lambda w=when: [f"fathom at {w} node: card(B) > 1 and {self.condition(top, 2)};"]),
                    ("bound", 2, lambda w=when: [f"bound at {w} node: {self.number(top, 3)} + 0;"]),
                    ("prune", 1.5, lambda w=when: [f"prune at {w} node: if card(B) > 0 then {self.of_ground(2)};"]),
                    ("free", 0.7, lambda: [f"free at {self.one('child', 'child', 'root')} node: {self.of_ground(1)};"]),
                    (
                        "select parent",
                        2,
                        lambda: [f"select parent node: {self.one('largest', 'smallest')} {self.number(top, 2)};"],
                    ),
                    ("dominate", 2, self.domination),
                    ("ranking", 1 * (not self.pairs), self.ranking),
                    (
                        "sort",
                        0.5 * (not self.pairs),
                        lambda: [f"select child node: {{first(sort {{i in F}} {self.number(one, 1)})}};"],
                    ),
                    ("select child", 2, lambda: [f"select child node: {self.of_ground(2)};"]),
                    ("fixed selection", 1, lambda: [f"select child node: arg {self.one('min', 'max')} {key};"]),
                ]
            )
        return lines
