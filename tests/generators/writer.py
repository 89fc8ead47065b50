"""Random well-typed models and data, from the whole grammar of expressions."""

from dataclasses import dataclass, replace

KINDS = ("", "ordered", "circular", "sequence")
COMPARISONS = ("<", "<=", "=", "<>", ">=", ">")
FUNCTIONS = ("abs", "floor", "ceil", "round", "trunc") * 3 + (
    *("sqrt", "exp", "log", "log10", "sin", "cos", "tan", "atan", "acos", "asin"),
)
NUMBERS = {
    "small": ("0", "1", "1", "2", "2", "3", "4", "5", "-1", "-2"),
    "positive": ("1", "2", "3", "4", "5", "7"),
    "decimal": ("0.1", "0.2", "0.3", "1.5", "-0.25", "2", "0", "1"),
    "irrational": ("1.41421356237310", "1.73205080756888", "2.23606797749979", "3.14159265358979", "1", "0"),
    "huge": ("10000000000000001", "10000000000000003", "9999999999999999", "100000000000000000007", "1", "-3"),
    "infinite": ("Infinity", "-Infinity", "0", "1", "2", "3", "-1", "2"),
}


@dataclass(frozen=True)
class Scope:
    members: tuple = ()  # each dummy over members, with the set that gives it a position
    numbers: tuple = ()
    depth: int = 0


class Writer:
    """Writes one model. Each method returns the text of an expression of its type."""

    def __init__(self, random):
        self.random, self.used = random, set()
        self.kind = random.choice(KINDS)
        self.numeric = random.random() < 0.3
        self.pairs = random.random() < 0.15  # the decision set holds pairs
        self.second = not self.pairs and random.random() < 0.15
        self.variables = random.random() < 0.15
        most = self.most_members()
        has_room = most == 3 and not self.second and not self.variables
        size = random.choice([0, 1, most - 1] + [most] * 12 + [4] * 3 * has_room)
        self.members = random.sample(["1", "2", "3", "5"] if self.numeric else ["a", "b", "c", "d"], size)
        self.pool = NUMBERS[random.choice(["small"] * 4 + list(NUMBERS))]
        self.in_directive, self.quantities, self.set_quantities, self.indexed = False, [], [], []
        self.member_quantities = []

    def most_members(self):
        """Few enough that every value can be tried."""
        if self.pairs or (self.variables and (self.kind or self.second)):
            return 2
        return 3 if self.kind or self.second or self.variables else 4

    def pick(self, forms):
        """One of the forms, each a name, a weight and a function that writes it."""
        forms = [form for form in forms if form[1]]
        name, _, write = self.random.choices(forms, [form[1] for form in forms])[0]
        self.used.add(name)
        return write()

    def one(self, *options):
        choice = self.random.choice(options)
        self.used.add(choice)
        return choice

    def literal(self):
        return self.random.choice(NUMBERS["small"] if self.random.random() < 0.8 else self.pool)

    def quoted(self, member):
        return member if self.numeric else f"'{member}'"

    def decision(self):
        return self.random.choice(["T", "T", "U[1]", "U[2]"]) if self.second else "T"

    def listed(self, scope):
        """A set of single members that has positions."""
        options = ["S", "C"] + ["T"] * 8 * bool((self.kind or self.in_directive) and not self.pairs)
        options += [f"N[{name}]" for name, _ in scope.members[:1]]
        options += ["F", *self.set_quantities] if self.in_directive and not self.pairs else []
        return self.random.choice(options)

    def braces(self, scope, size):
        """An indexing, the scope inside it, and its first dummy."""
        i, j = f"i{scope.depth}", f"j{scope.depth}"
        pairs = ["T"] * 4 + ["F"] * 3 * self.in_directive if self.pairs else []
        over = self.random.choice(["L", *pairs])
        forms = {"one": 10, "two": 1, "pair": 1 + 15 * self.pairs, "slice": 1.5, "range": 1, "triple": 0.4}
        form = self.random.choices(list(forms), list(forms.values()))[0]
        members = self.decision() if not self.pairs and self.random.random() < 0.6 else self.set(scope, size - 1)
        has_positions = members in ("S", "C") or (members == "T" and bool(self.kind or self.in_directive))
        inner = replace(scope, depth=scope.depth + 1)
        if form == "range":
            start = self.one("1", "1", "0", "2", "card(T) - 1")
            step = self.one("1", "1", "1", "2", "-1", "0.5", "card(T)")
            text = f"{i} in {start} .. card({self.set(scope, 0)}) by {step}"
            inner = replace(inner, numbers=(*scope.numbers, i))
        elif form == "slice":
            text = f"({', '.join(self.random.sample([self.member(scope, 0), i], 2))}) in {over}"
            inner = replace(inner, members=((i, None), *scope.members))
        elif form == "triple":
            text = f"({i}, {self.member(scope, 0)}, {j}) in ({over} cross {members})"
            inner = replace(inner, members=((i, None), (j, None), *scope.members))
        elif form == "pair":
            text = f"({i}, {j}) in {over}"
            inner = replace(inner, members=((i, None), (j, None), *scope.members))
            if over == "T" and self.kind:
                inner = replace(inner, numbers=(*scope.numbers, f"ord(({i}, {j}), T)"))
        else:
            inner = replace(inner, members=((i, members if has_positions else None), *scope.members))
            text = f"{i} in {members}"
            if form == "two":
                text += f", {j} in {self.set(inner, 0)}"
                inner = replace(inner, members=((j, None), *inner.members))
        self.used.add(f"indexing: {form}")
        if self.random.random() < 0.3:
            text += f": {self.condition(inner, size - 1)}"
        return "{" + text + "}", inner, i

    def over(self, word, body, scope, size):
        braces, inner, _ = self.braces(scope, size)
        self.used.add(word)
        return f"({word} {braces} ({body(inner, size - 1)}))"

    def member(self, scope, size):
        placed = [name for name, origin in scope.members if origin]
        step = lambda: self.one("next", "next", "prev", "nextw", "prevw")  # noqa: E731
        smaller = lambda: self.member(scope, size - 1)  # noqa: E731
        cut = lambda: self.random.choice(["1", "2", "card(T)"])  # noqa: E731
        deep = size > 0
        return self.pick(
            [
                ("dummy", 12 * bool(scope.members), lambda: self.random.choice(scope.members)[0]),
                ("member literal", bool(self.members), lambda: self.quoted(self.random.choice(self.members))),
                ("step of a dummy", 5 * bool(placed), lambda: f"{step()}({self.random.choice(placed)})"),
                ("end", 2, lambda: f"{self.one('first', 'last')}({self.listed(scope)})"),
                ("step of an end", 1, lambda: f"{step()}({self.one('first', 'last')}({self.listed(scope)}))"),
                (
                    "member()",
                    0.7,
                    lambda: f"member({self.number(scope, size - 1) if deep else 2}, {self.listed(scope)})",
                ),
                ("step in a set", deep, lambda: f"{step()}({smaller()}, {self.listed(scope)}, {self.offset(scope)})"),
                ("symbolic param", deep, lambda: f"f[{smaller()}]"),
                (
                    "if of members",
                    deep,
                    lambda: f"(if {self.condition(scope, size - 1)} then {smaller()} else {smaller()})",
                ),
                ("substr", deep * 0.3 * (not self.numeric), lambda: f"substr({smaller()} & {smaller()}, {cut()}, 1)"),
                ("two steps", 0.4 * bool(placed), lambda: f"{step()}({step()}({self.random.choice(placed)}))"),
                (
                    "member quantity",
                    6 * bool(self.member_quantities),
                    lambda: self.random.choice(self.member_quantities),
                ),
                ("branch member", 2 * (self.in_directive and not self.pairs), lambda: "m"),
            ]
        )

    def arcs(self, scope):
        s = f"s{scope.depth}"
        step, end, inner = self.random.choice(
            [("next", "last", f"ord({s}) < card(T)"), ("prev", "first", f"ord({s}) > 1")]
        )
        test = self.random.choice(["", "", f": {s} <> {end}(T)", f": {inner}"])
        return f"(sum {{{s} in T{test}}} {self.random.choice('ddp')}[{s}, {step}{self.random.choice(['', 'w'])}({s})])"

    def offset(self, scope):
        return self.random.choice(["1", "1", "2", "-1", "0", "3", "card(T)"])

    def number(self, scope, size):
        placed = [name for name, origin in scope.members if origin]
        number, member = (lambda: self.number(scope, size - 1)), (lambda: self.member(scope, size - 1))
        decimals = lambda: self.one("1", "-1", "card(T)")  # noqa: E731
        deep = size > 0
        return self.pick(
            [
                ("literal", 1.5, lambda: f"({self.literal()})"),
                ("number dummy", 5 * bool(scope.numbers), lambda: self.random.choice(scope.numbers)),
                ("member as number", self.numeric * 2, member),
                ("param", 6 if scope.members else 1, lambda: f"w[{member()}]"),
                ("matrix", 3 if scope.members else 0.3, lambda: f"d[{member()}, {member()}]"),
                ("partial matrix", 0.7 * bool(scope.members), lambda: f"p[{member()}, {member()}]"),
                ("pair as subscript", 2 * bool(self.pairs and self.kind), lambda: f"d[{self.one('first', 'last')}(T)]"),
                ("by position", deep * 0.5, lambda: f"v[{number()}]"),
                ("ord of a dummy", 3 * bool(placed), lambda: f"ord({self.random.choice(placed)})"),
                ("ord of a step", 0.5 * bool(placed), lambda: f"ord(nextw({self.random.choice(placed)}))"),
                ("ord of an end", 0.2, lambda: f"ord({self.one('first', 'last')}({self.listed(scope)}))"),
                ("ord in a set", 0.7, lambda: f"{self.one('ord', 'ord0')}({member()}, {self.listed(scope)})"),
                ("card", 2, lambda: f"card({'T' if self.random.random() < 0.4 else self.set(scope, size - 1)})"),
                ("variable", 5 * (self.variables and not self.in_directive), lambda: self.one("x[1]", "x[2]", "y")),
                ("quantity", 6 * bool(self.quantities), lambda: self.random.choice(self.quantities)),
                ("indexed quantity", 4 * bool(self.indexed), lambda: f"{self.random.choice(self.indexed)}[{member()}]"),
                ("sum of arcs", 1.5 * deep * bool(self.kind and not self.pairs), lambda: self.arcs(scope)),
                ("sum", 8 * deep, lambda: self.over("sum", self.number, scope, size)),
                (
                    "fold",
                    4 * deep,
                    lambda: self.over(self.one("min", "max", "min", "max", "prod"), self.number, scope, size),
                ),
                ("count", deep, lambda: self.over("count", self.condition, scope, size)),
                ("card of braces", deep, lambda: f"card {self.braces(scope, size)[0]}"),
                ("additive", 4 * deep, lambda: f"({number()} {self.one('+', '+', '-', 'less')} {number()})"),
                ("product", 3 * deep, lambda: f"({number()} {self.one('*', '*', '/', 'div', 'mod')} {number()})"),
                (
                    "^",
                    deep * 0.6,
                    lambda: f"({number()} ^ {self.random.choice(['2', '2', '3', '-1', '0.5', 'card(T)'])})",
                ),
                ("exponent", deep * 0.4, lambda: f"(({self.random.choice(['2', '0.9', '-1'])}) ^ {number()})"),
                ("of three", deep * 0.3, lambda: f"{self.one('min', 'max')}({number()}, {number()}, {number()})"),
                ("if alone", deep * 0.7, lambda: f"(if {self.condition(scope, size - 1)} then {number()})"),
                ("condition as number", deep * 0.3, lambda: f"(1 * ({self.condition(scope, size - 1)}))"),
                ("negative", deep * 0.5, lambda: f"(-{number()})"),
                ("function", 2 * deep, lambda: f"{self.one(*FUNCTIONS)}({number()})"),
                ("of two", deep, lambda: f"{self.one('min', 'max', 'min', 'max', 'atan2')}({number()}, {number()})"),
                ("to decimals", deep * 0.3, lambda: f"{self.one('round', 'trunc')}({number()}, {decimals()})"),
                ("length of &", deep * 0.2, lambda: f"length({member()} & {number()})"),
                ("if", 2 * deep, lambda: f"(if {self.condition(scope, size - 1)} then {number()} else {number()})"),
            ]
        )

    def set(self, scope, size):
        smaller, member = (lambda: self.set(scope, size - 1)), (lambda: self.member(scope, size - 1))
        deep, whole = size > 0, not self.pairs

        def subset(word):
            i, inner = f"i{scope.depth}", replace(scope, depth=scope.depth + 1)
            inner = replace(inner, members=((i, None), *scope.members))
            if not word:
                return f"{{{i} in {smaller()}: {self.condition(inner, size - 1)}}}"
            return f"({word} {{{i} in {smaller()}}} {self.number(inner, size - 1)})"

        return self.pick(
            [
                ("decision set", 6 * whole, self.decision),
                (
                    "projection",
                    6 * self.pairs,
                    lambda: f"(setof {{(s{scope.depth}, t{scope.depth}) in T}} t{scope.depth})",
                ),
                ("free set", 8 * (self.in_directive and whole), lambda: self.one("F", "F", "F", "A", "D")),
                ("set quantity", 5 * bool(self.set_quantities), lambda: self.random.choice(self.set_quantities)),
                ("data set", 2, lambda: self.random.choice(["S", "C"])),
                ("indexed set", 2 if scope.members else 0.3, lambda: f"N[{member()}]"),
                ("set literal", 0.5, lambda: f"{{{member()}, {member()}}}"),
                (
                    "algebra",
                    4 * deep,
                    lambda: f"({smaller()} {self.one('union', 'inter', 'diff', 'symdiff')} {smaller()})",
                ),
                ("filter", 3 * deep, lambda: subset("")),
                ("arg", 2 * deep, lambda: subset(self.one("arg min", "arg max"))),
                ("setof", deep, lambda: self.over("setof", self.member, scope, size)),
                (
                    "iterated algebra",
                    deep,
                    lambda: self.over(self.one("union", "union", "inter"), self.set, scope, size),
                ),
                (
                    "if of sets",
                    deep,
                    lambda: f"(if {self.condition(scope, size - 1)} then {smaller()} else {smaller()})",
                ),
            ]
        )

    def condition(self, scope, size):
        number, member, members, smaller = (
            lambda write=write: write(scope, size - 1) for write in (self.number, self.member, self.set, self.condition)
        )
        deep = size > 0

        def counting():
            braces, inner, _ = self.braces(scope, size)
            word = self.one("atleast 2", "atmost 1", "exactly 1", "atleast1", "atmost1", "atleast (card(T) - 1)")
            return f"({word} {braces} ({self.condition(inner, size - 1)}))"

        return self.pick(
            [
                ("comparison", 8, lambda: f"({self.number(scope, size)} {self.one(*COMPARISONS)} {number()})"),
                ("chain", 0.7, lambda: f"({self.literal()} <= {number()} <= {number()})"),
                ("comparison of members", 2, lambda: f"({member()} {self.one(*COMPARISONS)} {member()})"),
                ("membership", 4, lambda: f"({member()} {self.one('in', 'in', 'not in')} {members()})"),
                ("pair membership", 1.5, lambda: f"(({member()}, {member()}) in {'T' if self.pairs else 'L'})"),
                (
                    "cross",
                    0.4,
                    lambda: f"(L inter ({members()} cross {members()}) within L diff {{(g, h) in L: g < h}})",
                ),
                ("in a range", 0.7, lambda: f"({number()} in {self.one('0', '1')} .. {self.one('2', 'card(T)')})"),
                ("equal sets", 0.4, lambda: f"({members()} {self.one('=', '<>')} {members()})"),
                ("equal pairs", 0.3, lambda: f"(({member()}, {member()}) = ({member()}, {member()}))"),
                ("joined text", 0.3, lambda: f"({member()} & {number()} {self.one(*COMPARISONS)} {member()} & 1)"),
                ("in numbers", 0.5 * deep, lambda: f"({number()} in {self.over('setof', self.number, scope, size)})"),
                (
                    "arg of pairs",
                    0.4 * deep,
                    lambda: f"(({member()}, {member()}) in arg max {{(g, h) in {'T' if self.pairs else 'L'}}} d[g, h])",
                ),
                ("subset", 1, lambda: f"({members()} {self.one('within', 'not within')} {members()})"),
                ("not", 1.5 * deep, lambda: f"(not {smaller()})"),
                (
                    "connective",
                    5 * deep,
                    lambda: f"({smaller()} {self.one('and', 'or', 'or', '==>', '<==', '<==>')} {smaller()})",
                ),
                ("==> else", 0.5 * deep, lambda: f"({smaller()} ==> {smaller()} else {smaller()})"),
                ("quantifier", 4 * deep, lambda: self.over(self.one("exists", "forall"), self.condition, scope, size)),
                ("counting", deep, counting),
                (
                    "alldiff",
                    0.7 * deep,
                    lambda: self.over("alldiff", self.random.choice([self.number, self.member]), scope, size),
                ),
            ]
        )

    def some(self, items, share):
        return [item for item in items if self.random.random() < share]

    def declarations(self):
        members, value = self.members, lambda: self.random.choice(self.pool)
        pairs = [f"{a} {b}" for a in members for b in members]
        links, choice = self.some(pairs, 0.75), self.random.choice
        kind = self.kind + " maxlen 3" * (self.kind == "sequence")
        model = [
            "set S; set C circular within S; set L within S cross S; set N {S} within S;",
            "param w {S}; param d {S, S}; param p {L}; param v {0..3}; param f {S} symbolic in S;",
            f"var_set T {kind} within {'L' if self.pairs else 'S'};",
            f"var_set U {{k in 1..2}} {choice(KINDS[:3])} within {{i in S: ord(i) <= k}};" * self.second,
            "var x {1..2} integer >= -1, <= 1; var y in {0, 0.5, 3};" * self.variables,
        ]
        data = [
            f"set S := {' '.join(members)}; set C := {' '.join(reversed(members))}; set L := {' '.join(links)};",
            *(f"set N[{a}] := {' '.join(self.some(members, 0.5))};" for a in members),
            *(
                f"param {name} := {'  '.join(f'{key} {write()}' for key in keys)};"
                for name, keys, write in (
                    ("w", members, value),
                    ("d", pairs, value),
                    ("p", links, value),
                    ("v", range(4), value),
                    ("f", members, lambda: choice(members)),
                )
            ),
        ]
        return model, data

    def model(self, size):
        lines = []
        if self.random.random() < 0.9:
            lines.append(f"{self.one('maximize', 'minimize')} Z: 0 + {self.number(Scope(), size)};")
        for k in range(self.random.choice([0, 1, 1, 1, 1, 2])):
            braces, inner, _ = self.braces(Scope(), 1) if self.random.random() < 0.3 else ("", Scope(), "")
            lines.append(f"subject to K{k} {braces}: {self.condition(inner, size - bool(braces))};")
        return lines
