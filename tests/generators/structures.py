"""Small models that fire each recogniser, in several spellings, and near misses that must not or must still be right.

Each writer returns the text of a model with its data. With `spoil`, it adds one thing that breaks the structure.
"""

from itertools import product


def _vector(name, over, values):
    entries = " ".join(f"{k} {x}" for k, x in enumerate(values, 1))
    return f"param {name} {{{over}}};", f"param {name} := {entries};"


def _matrix(name, rows, columns, entry):
    entries = " ".join(f"{i} {j} {entry(i, j)}" for i, j in product(range(1, rows + 1), range(1, columns + 1)))
    return f"param {name} {{1..{rows}, 1..{columns}}};", f"param {name} := {entries};"


def _model(lines, *parameters):
    declarations, data = zip(*parameters)
    return "\n".join([*declarations, *filter(None, lines), "data;", *data])


def _numbers(r, count, low, high):
    step = r.choice([1, 1, 0.5])
    return [f"{r.randint(low, high) * step:g}" for _ in range(count)]


def _complete(r, name, over):
    return r.choice(
        [
            f"{over} within {name}",
            f"card({name}) = card({over})",
            f"forall {{z in {over}}} z in {name}",
            f"{name} = {over}",
        ]
    )


def _not_first(r, x, members):
    return r.choice([f"{x} <> first({members})", f"ord({x}) > 1", f"not ord({x}) = 1"])


def _not_last(r, x, members):
    return r.choice([f"{x} <> last({members})", f"ord({x}) < card({members})"])


def shop(r, spoil):
    """Running values along one order or two, with one layer or several."""
    n, zero = r.choice([3, 3, 4]), r.random() < 0.3
    queues = n == 3 and r.random() < 0.5
    order = "Q[k]" if queues else "Q"
    earlier = "if k <> start[j] then F[3 - k, j]" if queues else "if k > 1 then F[k - 1, j]"
    setup = " + s[prev(j), j]" if spoil == 1 else ""
    body = r.choice(
        [
            f"t[j, k] + max({earlier}, if {_not_first(r, 'j', order)} then F[k, prev(j)]{setup})",
            f"if j = first({order}) then t[j, k] + ({earlier}) else max(F[k, prev(j)]{setup}, {earlier}) + t[j, k]",
        ]
    )
    goals = ["max {j in J, k in 1..2} F[k, j]", "sum {j in J} (F[2, j] less due[j]) + sum {j in J} F[1, j]"]
    goals += [] if queues else ["F[2, last(Q)]", "F[2, last(Q)] + F[1, first(Q)]"]
    spoilt = {
        2: "sum {j in J} abs(F[2, j] - due[j])",
        3: "card {j in J: F[2, j] > due[j]} + F[1, 1] / 10",
        4: f"max {{j in J}} F[2, j] + sum {{k in 1..2, j in {order}: j <> last({order})}} s[j, next(j)]",
    }
    lines = [
        f"set J := 1..{n}; var_set Q {'{1..2}' * queues} ordered within J;",
        f"var F {{k in 1..2, j in {order}}} = {body};",
        f"minimize Z: {spoilt.get(spoil) or r.choice(goals)};",
        f"s.t. All {{k in 1..2}}: {_complete(r, order, 'J')};",
        r.random() < 0.3 and "s.t. Soon: F[2, 2] <= due[2] + 4;",
        r.random() < 0.2 and f"s.t. Ahead {{k in 1..1}}: ord(3, {order}) < ord(1, {order});",
    ]
    return _model(
        lines,
        _matrix("t", n, 2, lambda *_: r.randint(0 if zero else 1, 2 if zero else 6)),
        _matrix("s", n, n, lambda *_: r.randint(0, 4)),
        _vector("due", "J", _numbers(r, n, 2, 14)),
        _vector("start", "J", [r.randint(1, 2) for _ in range(n)]),
    )


def pairwise(r, spoil):
    """Start times, with a row for each earlier and later task."""
    wait = {1: " + s[i, j]", 2: " - 2"}.get(spoil, "")
    pairs = {3: "ord(i) < ord(j) and i + j <> 4", 4: "ord(i) < ord(j) and i < j"}.get(spoil, "ord(i) < ord(j)")
    lines = [
        "set J := 1..3; var_set Q ordered within J; var B {J} integer >= 0, <= 5;",
        f"minimize Z: {r.choice(['max', 'sum'])} {{j in J}} (B[j] + t[j]) + sum {{j in Q}} ord(j) * s[j, j];",
        f"s.t. All: {_complete(r, 'Q', 'J')};",
        f"s.t. Turn {{i in Q, j in Q: {pairs}}}: B[j] >= B[i] + t[i]{wait};",
    ]
    return _model(lines, _vector("t", "J", _numbers(r, 3, 0, 3)), _matrix("s", 3, 3, lambda *_: r.randint(0, 1)))


def machine(r, spoil):
    """One machine, with its times as variables."""
    row = r.choice(
        [
            f"forall {{j in Q: {_not_last(r, 'j', 'Q')}}} S[next(j)] >= S[j] + p[j]",
            f"not exists {{j in Q: {_not_first(r, 'j', 'Q')}}} S[j] < S[prev(j)] + p[prev(j)]",
            "forall {k in 2..3} S[member(k, Q)] - S[member(k - 1, Q)] >= p[member(k - 1, Q)]",
            "forall {i in Q, j in Q: ord(i) < ord(j)} S[j] >= S[i] + p[i]",
        ]
    )
    spoilt = {1: "sum {j in J} abs(S[j] - due[j])", 2: "S[first(Q)] - S[last(Q)]", 3: "sum {j in J} S[j] * ord(j, Q)"}
    goals = ["sum {j in J} (S[j] + p[j] less due[j])", "S[last(Q)] + p[last(Q)]", "sum {j in J} due[j] * S[j]"]
    lines = [
        "set J := 1..3; var_set Q ordered within J;",
        f"var S {{j in J}} integer >= {r.choice(['0', 'due[j] div 3'])}, <= 4;",
        f"minimize Z: {spoilt.get(spoil) or r.choice(goals)};",
        f"s.t. All: {_complete(r, 'Q', 'J') if spoil != 4 else 'card(Q) >= 2'}; s.t. Turn: {row};",
    ]
    return _model(
        lines,
        _vector("p", "J", [r.randint(0, 3) for _ in range(3)]),
        _vector("due", "J", [r.randint(1, 5) for _ in range(3)]),
    )


def lateness(r, spoil):
    n = r.choice([3, 4, 5])
    end = r.choice(
        [
            "sum {j in Q} w[j] * (sum {k in Q: ord(k) <= ord(j)} p[k] less due[j])",
            "sum {j in J} max(0, p[j] + sum {k in J: ord(k, Q) < ord(j, Q)} p[k] - due[j]) * w[j]",
            f"sum {{k in 1..{n}}} w[member(k, Q)] * (sum {{l in 1..k}} p[member(l, Q)] less due[member(k, Q)])",
            "sum {j in Q} w[j] * (C[j] less due[j])",
            "sum {k in 1..card(Q)} w[member(k, Q)] * (D[k] less due[member(k, Q)])",
        ]
    )
    more = {1: " + 3 * ord(1, Q)", 2: " + (if first(Q) = 2 then 5)", 3: " + sum {j in Q} (due[j] less C[j])"}
    lines = [
        f"set J := 1..{n}; var_set Q ordered within J;",
        "var C {j in Q} = p[j] + if j <> first(Q) then C[prev(j)];",
        "D[" in end and "var D {k in 1..card(Q)} = p[member(k, Q)] + if k > 1 then D[k - 1];",
        f"minimize Z: {end}{more.get(spoil, '')}; s.t. All: {_complete(r, 'Q', 'J')};",
        spoil == 4 and r.choice(["s.t. Ahead: ord(2, Q) < ord(1, Q);", "s.t. Soon: C[3] <= due[3] + 3;"]),
    ]
    return _model(
        lines,
        _vector("p", "J", _numbers(r, n, 1, 4)),
        _vector("w", "J", _numbers(r, n, 0, 3)),
        _vector("due", "J", _numbers(r, n, 0, 9)),
    )


def windows(r, spoil):
    n, kind = r.choice([3, 4]), r.choice(["circular", "circular", "ordered"])
    start = r.choice(["s = 1", "s = first(T)"])
    step = {1: "2 * A[prev(s)]", 2: "min(9, A[prev(s)])", 3: "A[prevw(s)] - 3"}.get(spoil, "A[prev(s)]")
    backward = r.random() < 0.2
    body = f"if {start} then opens[s] else max(opens[s], {step} + d[prev(s), s])"
    body = "if s = last(T) then 12 else min(opens[s] + 6, A[next(s)] - d[s, next(s)])" if backward else body
    goals = [
        "sum {s in T} d[s, nextw(s)]",
        "A[last(T)]",
        "sum {s in T} (A[s] - 9)",
        "-A[first(T)] - 2 * card(T)",
        "max {s in T} A[s] - 3 * card(T)",
    ]
    lines = [
        f"set S := 1..{n}; var_set T {kind} within S; var A {{s in T}} = {body};",
        f"{r.choice(['minimize', 'minimize', 'maximize'])} Z: {r.choice(goals)};",
        r.random() < 0.7 and f"s.t. All: {_complete(r, 'T', 'S')};",
        r.random() < 0.8 and "s.t. Home: first(T) = 1;",
        r.random() < 0.7 and f"s.t. InTime {{s in T}}: A[s] {'>= 1' if backward else '<= opens[s] + 6'};",
        spoil == 4 and "s.t. Either: 2 not in T or A[2] >= 4 or A[3] <= 2;",
    ]
    return _model(
        lines, _matrix("d", n, n, lambda *_: r.randint(0, 8) / 2), _vector("opens", "S", _numbers(r, n, 0, 6))
    )


def rounds(r, spoil):
    vans, form = r.choice([2, 2, 2, 3]), r.choice(["circle", "circle", "loose", "path", "stops"])
    n = 4 if vans == 2 else 3
    between = f"sum {{s in R[v]: {_not_last(r, 's', 'R[v]')}}} d[s, next(s)]"
    length = {
        "path": f"({between} + d[last(R[v]), 1])",
        "stops": f"(if card(R[v]) > 0 then d[1, first(R[v])] + {between} + d[last(R[v]), 1])",
    }.get(form, "(sum {s in R[v]} d[s, next(s)])")
    is_optional, busy = r.random() < 0.25, f"card(R[v]) > {int(form != 'stops')}"
    quota, soon = "atmost" if is_optional else "exactly", "s.t. Soon {v in V, s in R[v]}: A[v, s] <= 9;"
    extras = ["", "", f" + 3 * card {{v in V: {busy}}}"]
    extra = {1: " + sum {v in V} v * card(R[v])", 2: " + max {v in V} card(R[v])"}.get(spoil) or r.choice(extras)
    previous = "if s = first(R[v]) then d[1, s] else max(q[s], A[v, prev(s)] + d[prev(s), s])"
    lines = [
        f"set V := 1..{vans}; set S := 1..{n}; set C := 2..{n};",
        f"var_set R {{V}} {'ordered' if form in ('path', 'stops') else 'circular'}"
        f" within {'C' if form == 'stops' else 'S'};",
        f"minimize Z: sum {{v in V}} {length}{extra}",
        is_optional and " - sum {v in V, s in R[v]} 4 * q[s]",
        ";",
        form != "stops" and f"s.t. Home {{v in V}}: {'1 in R[v]' if form == 'loose' else 'first(R[v]) = 1'};",
        f"s.t. Once {{s in C}}: {'atleast' if spoil == 3 else quota} 1 {{v in V}} (s in R[v]);",
        r.random() < 0.8 and f"s.t. Load {{v in V}}: sum {{s in R[v]}} q[s] <= {r.randint(3, 9)};",
        r.random() < 0.2 and f"s.t. Shift {{v in V}}: {length} <= {r.randint(6, 16)};",
        r.random() < 0.2 and f"s.t. Busy {{v in V}}: {busy};",
        form != "loose" and r.random() < 0.3 and f"var A {{v in V, s in R[v]}} = {previous}; {soon}",
        spoil == 4 and "s.t. Apart {v in V}: not (2 in R[v] and 3 in R[v]);",
    ]
    return _model(
        lines,
        _matrix("d", n, n, lambda *_: r.randint(0, 7)),
        _vector("q", "S", [r.randint(0, 1), *_numbers(r, n - 1, 0, 4)]),
    )


def bins(r, spoil):
    count, n = r.choice([(2, 4), (3, 3), (3, 4)])
    packed = [
        "forall {i in I} exactly 1 {b in B} (i in P[b])",
        "I within union {b in B} P[b]",
        "(forall {i in I} exists {b in B} i in P[b]) and forall {a in B, b in B: a < b} card(P[a] inter P[b]) = 0",
        "forall {i in I} sum {b in B: i in P[b]} 1 <= 1",
    ]
    goals = [
        "card {b in B: card(P[b]) > 0}",
        "sum {b in B} (if exists {i in P[b]} 1 = 1 then 2)",
        "max {b in B} sum {i in P[b]} s[i]",
    ]
    extra = {
        1: " + (if 1 in P[1] then 1)",
        2: " + sum {b in B} b * card(P[b]) / 9",
        3: " - sum {b in B} card(P[b]) / 2",
    }
    lines = [
        f"set B := 1..{count}; set I := 1..{n}; var_set P {{B}} within I;",
        f"minimize Z: {r.choice(goals)}{extra.get(spoil, r.choice(['', ' - 2 * card(union {b in B} P[b])']))};",
        f"s.t. Packed: {r.choice(packed)};",
        f"s.t. Fits {{b in B}}: sum {{i in P[b]}} s[i] <= {r.randint(3, 8)}{' - b' * (spoil == 4)};",
    ]
    return _model(lines, _vector("s", "I", _numbers(r, n, 0, 6)))


def sites(r, spoil):
    chosen = r.choice(["T", "S diff T", "{f in S: f not in T}"])
    near = {1: "max {f in %s} d[c, f]", 2: "min {f in %s: f <> c} (d[c, f] + card(T))"}.get(
        spoil, "min {f in %s} d[c, f]"
    ) % chosen
    goals = [
        f"sum {{c in S}} {near}",
        f"max {{c in S}} {near}",
        f"sum {{c in T}} 2 * {near}",
        f"sum {{c in S}} min(4, {near})",
    ]
    lines = [
        "set S := 1..4; var_set T within S;",
        f"{'maximize' if spoil == 3 else 'minimize'} Z: {r.choice(goals)} + {r.randint(-1, 2)} * card(T);",
        r.random() < 0.5 and f"s.t. Count: card(T) {r.choice(['<=', '=', '>='])} {r.randint(1, 3)};",
        r.random() < 0.3 and f"s.t. Near {{c in 1..2}}: {near} {'>=' if spoil == 4 else '<='} 4;",
        r.random() < 0.3
        and r.choice(
            [
                "s.t. Far: forall {i in T, j in T: i < j} d[i, j] > 2;",
                "s.t. Far: not exists {i in T, j in T: i < j} d[i, j] <= 2;",
            ]
        ),
    ]
    return _model(lines, _matrix("d", 4, 4, lambda *_: r.randint(0, 9)))


def layout(r, spoil):
    n, kind = r.choice([3, 4]), r.choice(["ordered", "ordered", "circular"])
    goals = [
        "sum {i in L, j in L} a[ord(i), ord(j)] * b[i, j]",
        f"sum {{k in 1..{n}, l in 1..{n}}} a[k, l] * b[member(k, L), member(l, L)]",
        "sum {k in 1..card(L) - 1} a[member(k, L), member(k + 1, L)]",
        f"sum {{k in 1..{n}}} a[member(k, L), member(k mod {n} + 1, L)]",
        "sum {i in L, j in L: ord(i) < ord(j)} a[i, j]",
        "sum {i in L, j in L: ord(j) = ord(i) + 1} a[i, j]",
        "sum {i in L, j in L} b[i, j] * abs(ord(i) - ord(j))",
    ]
    extra = {1: " + a[first(L), last(L)]", 2: f" + {r.choice(goals)}", 3: " + b[1, nextw(1, L)]"}
    rules = [
        "ord(1, L) < ord(2, L)",
        "ord(3, L) <= ord(1, L) and ord(1, L) < ord(2, L)",
        "last(L) <> 2",
        "member(2, L) = 3",
        "ord(2, L) >= 3",
    ]
    lines = [
        f"set S := 1..{n}; var_set L {kind} within S;",
        f"{r.choice(['minimize', 'maximize'])} Z: {r.choice(goals)}{extra.get(spoil, '')};",
        f"s.t. All: {_complete(r, 'L', 'S') if spoil != 4 else '1 in L and 2 in L'};",
        r.random() < 0.5 and f"s.t. Rule: {r.choice(rules)};",
    ]
    return _model(lines, *(_matrix(name, n, n, lambda *_: r.choice([0, 0, 1, 2, 5, -1])) for name in "ab"))


# Each writer, with the recognisers that it must fire.
WRITERS = {
    shop: {"no overlap", "one-sided running value", "running value"},
    pairwise: {"no overlap", "precedences"},
    machine: {"no overlap", "row for each arc", "loop over members"},
    lateness: {"interchange", "times as sums", "precedences"},
    windows: {"successors", "one-sided maximum"},
    rounds: {"multiple circuit"},
    bins: {"symmetry", "partition", "room only if used"},
    sites: {"assignment"},
    layout: {"positions", "product of choices"},
}


def write_structure(random, writer):
    return writer(random, random.choice([0, 0, 0, 0, 1, 2, 3, 4]))
