"""Mistakes that an engine's author could well make, each as a change to the reference."""

from tests.tools.mutants.mechanical import Mutant

_WANTS = "cuts = not self.ledger.wants(node.bounds[index])"
_KEEPS = "is not None and self.wants(instance.sign * value):"
_KEY = "(0, -action.sign * key)"
_TAKE = "        place = node.frees[k].index(candidates[0])"
_CHILD = "quantities, bounds = dict(parent.quantities), dict(parent.bounds)"
_FREE = "kept = tuple(member for member in allowed if member in members and member not in barred)"
_BARRED = 'barred = () if slot.order == "sequence" else node.branched[k]'
_ROOT = "self.default_free(k, builds[k], slot.ground.items) for k, slot in enumerate(self.slots)"
_NARROW = "narrowed = tuple(member for member in candidates if member in chosen) or candidates"
_PRUNE = "kept = tuple(member for member in node.frees[k] if member not in members)"
_STORE = "state[directive.name] = {key: value for key, value in entries.items() if value is not None}"
_ORDER = "a, b = sort_key(a), sort_key(b)"
_FINALLY = "return _ORDERINGS[operator](a, b)"
_KEPT = 'kept = [member for member in left if (member in right) == (node.operator == "inter")]'
_SORTED = "sorted({}, key=lambda x: (isinstance(x, str), x))"


def _bound(test):
    return _WANTS, f"b, best, sign = node.bounds[index], self.ledger.best, self.instance.sign; cuts = {test}"


def _first(candidates):
    return _TAKE, f"        candidates = {candidates}\n{_TAKE}"


SEARCH = {
    "a bound is compared the wrong way when minimising": _bound("b <= best if sign > 0 else b >= best > -INFINITY"),
    "a bound never cuts when minimising": _bound("b <= best and sign > 0"),
    "a tie is not cut when minimising": _bound("b <= best if sign > 0 else b < best or b == -INFINITY"),
    "a tie is not cut when maximising": _bound("b <= best if sign < 0 else b < best or b == -INFINITY"),
    "an incumbent of 0 is none": _bound("b <= best and best != 0"),
    "an incumbent of 0 is none when minimising": _bound("b <= best and (best != 0 or sign > 0)"),
    "an incumbent of 0 is none when maximising": _bound("b <= best and (best != 0 or sign < 0)"),
    "no incumbent is one of 0": _bound("b <= (0 if best == -INFINITY else best)"),
    "no incumbent is one of 0 when maximising": _bound("b <= (0 if best == -INFINITY and sign > 0 else best)"),
    "a bound of 0 is none": _bound("b <= best and b != 0"),
    "with no incumbent nothing is cut": _bound("b <= best != -INFINITY"),
    "with no incumbent nothing is cut when minimising": _bound("b <= best and (sign > 0 or best != -INFINITY)"),
    "any infinite bound cuts": _bound("b <= best or b == INFINITY"),
    "a bound has an epsilon": _bound("b <= best + 1e-9"),
    "a bound is compared in doubles": _bound("float(b) <= float(best)"),
    "a bound is rounded down": _bound("(b if abs(b) == INFINITY else b // 1) <= best"),
    "a bound is the least on the way": _bound("min(node.bounds.values()) <= best"),
    "a bound ignores enumeration": _bound("b <= best"),
    "a parent's bound is ignored when minimising": _bound("b <= best and (sign > 0 or action.when != 'parent')"),
    "a key is cut to an integer": (_KEY, "(0, -action.sign * (key if abs(key) == INFINITY else int(key)))"),
    "a key is a double": (_KEY, "(0, -action.sign * float(key))"),
    "a key is rounded to nine places": (_KEY, "(0, -action.sign * round(key, 9))"),
    "a key is compared as text": (_KEY, "(0, [-action.sign * ord(c) for c in str(key)])"),
    "a key is turned when minimising": (_KEY, "(0, -action.sign * self.instance.sign * key)"),
    "a key loses its sign": (_KEY, "(0, -action.sign * abs(key))"),
    "an undefined key is 0": ("(1, 0) if key is None", "(0, 0) if key is None"),
    "an undefined key ranks first": ("(1, 0) if key is None", "(-1, 0) if key is None"),
    "an undefined key is as an infinite one": ("(1, 0) if key is None", "(0, INFINITY) if key is None"),
    "a key of 0 is undefined": ("(1, 0) if key is None", "(1, 0) if not key"),
    "only the first key counts": ("in self.plan.keys:", "in self.plan.keys[:1]:"),
    "only two keys count": ("in self.plan.keys:", "in self.plan.keys[:2]:"),
    "the last key counts first": ("in self.plan.keys:", "in self.plan.keys[::-1]:"),
    "the oldest wins a tie of keys": ("[*ranks, -node.number]", "[*ranks, node.number if ranks else -node.number]"),
    "the deepest wins a tie of keys": ("[*ranks, -node.number]", "[*ranks, -node.depth, -node.number]"),
    "keys see stale derived values": ("self.fresh(node) if self.plan.keys", "self.evaluator(node) if self.plan.keys"),
    "selections see stale derived values": ("evaluator or self.fresh(node)\n", "evaluator or self.evaluator(node)\n"),
    "parent directives see stale derived values": (
        "self.fresh(node) if as_parent else",
        "self.evaluator(node) if as_parent else",
    ),
    "derived values are renewed after a prune": (
        "self.fresh(node) if as_parent else",
        "self.fresh(node) if as_parent or position else",
    ),
    "the free set is stale after a prune": (
        "                evaluator = None\n",
        "                evaluator = None if directive.word == 'free' else evaluator\n",
    ),
    "the free set is stale after a free": (
        "                evaluator = None\n",
        "                evaluator = None if directive.word == 'prune' else evaluator\n",
    ),
    "the free set is stale after a parent's prune": (
        "                evaluator = None\n",
        "                evaluator = evaluator if as_parent else None\n",
    ),
    "the last candidate is taken": _first("candidates[::-1] if self.plan.selections else candidates"),
    "candidates are sorted": _first(_SORTED.format("candidates")),
    "candidates are sorted as text": _first("sorted(candidates, key=str)"),
    "numbers among candidates are sorted as text": _first(
        "sorted(candidates, key=str) if sorted(candidates, key=lambda x: (isinstance(x, str), x)) == list(candidates) else candidates"
    ),
    "candidates are in the selection's order": (
        _NARROW,
        "narrowed = tuple(x for x in chosen if x in candidates) or candidates",
    ),
    "a later selection starts again": (
        _NARROW,
        "narrowed = tuple(x for x in node.frees[k] if x in chosen) or candidates",
    ),
    "an empty selection undoes the others": (_NARROW, _NARROW.replace("or candidates", "or node.frees[k]")),
    "only the first selection counts": ("in self.plan.selections:", "in self.plan.selections[:1]:"),
    "only two selections count": ("in self.plan.selections:", "in self.plan.selections[:2]:"),
    "the last selection counts first": ("in self.plan.selections:", "in self.plan.selections[::-1]:"),
    "a selection sees only the candidates": (
        "evaluator = evaluator or self.fresh(node)\n",
        "evaluator = self.fresh(replace(node, frees=[*node.frees[:k], candidates, *node.frees[k + 1 :]]))\n",
    ),
    "the ground set is sorted": (
        _ROOT,
        _ROOT.replace("slot.ground.items", f"tuple({_SORTED.format('slot.ground.items')})"),
    ),
    "a free set holds 32 members": (_ROOT, _ROOT.replace("slot.ground.items)", "slot.ground.items)[:32]")),
    "a free set holds 64 members": (_ROOT, _ROOT.replace("slot.ground.items)", "slot.ground.items)[:64]")),
    "a prune wraps at 64 members": (
        _PRUNE,
        "at = slot.ground.positions; kept = tuple(x for x in node.frees[k] if at[x] % 64 not in {at[y] % 64 for y in members if y in at})",
    ),
    "an ordered set holds 64 members": (
        "in slot.ground.items if member not in taken]",
        "in slot.ground.items[:64] if member not in taken]",
    ),
    "the tree stops at depth 30": ("return any(self.frees)", "return any(self.frees) and self.depth < 30"),
    "the tree stops at depth 255": ("return any(self.frees)", "return any(self.frees) and self.depth < 255"),
    "the tree stops at depth 900": ("return any(self.frees)", "return any(self.frees) and self.depth < 900"),
    "the starting members are not free": (
        _ROOT,
        _ROOT.replace("slot.ground.items", "tuple(x for x in slot.ground if x not in slot.start)"),
    ),
    "a starting set is in ground order": (
        "tuple(slot.start.items for",
        "tuple(tuple(x for x in slot.ground if x in slot.start) if not slot.order else slot.start.items for",
    ),
    "a build set is in ground order": ("= Members(node.builds[k])", "= Members(slot.canonical(node.builds[k]))"),
    "an ordered set inherits its free set": (
        "self.default_free(j, builds[j], left) if j >= k",
        "(left if self.slots[j].order in ('ordered', 'circular') and j == k else self.default_free(j, builds[j], left)) if j >= k",
    ),
    "a prune lasts below an ordered node": (
        _PRUNE,
        _PRUNE + "; node.branched = tuple(b | {x for x in members} for b in node.branched)",
    ),
    "a child shares its parent's quantities": (_CHILD, "quantities, bounds = parent.quantities, dict(parent.bounds)"),
    "a child copies its parent's fresh values": (
        _CHILD,
        "quantities, bounds = {k: v for k, v in self.fresh(parent).state.items() if k in parent.quantities}, dict(parent.bounds)",
    ),
    "indexed quantities are shared": (
        _STORE,
        "old = state.get(directive.name); "
        + _STORE
        + "; directive.indexing.binders and old is not None and old.update(state[directive.name])",
    ),
    "old entries of a quantity stay": (
        _STORE,
        _STORE.replace("= {key:", "= (state.get(directive.name, {}) if directive.indexing.binders else {}) | {key:"),
    ),
    "an undefined definition keeps the old value": (_STORE, _STORE + " or state.get(directive.name, {})"),
    "entries are assigned one by one": (
        "entries[key] = _entry(directive, evaluator, env)",
        "entries[key] = _entry(directive, evaluator, env); state[directive.name] = state.get(directive.name, {}) | {k: v for k, v in entries.items() if v is not None}",
    ),
    "a block changes its parent's entries": (
        "{name: dict(state.get(name, ())) for name in names}",
        "{name: state.get(name, {}) for name in names}",
    ),
    "half a block stands": ("state.update({name: {} for name in names})", "pass"),
    "free only narrows": (_FREE, _FREE.replace("in allowed", "in node.frees[k]")),
    "free keeps its own order": (_FREE, "kept = tuple(x for x in members if x in allowed and x not in barred)"),
    "free bars the build set": (_BARRED, _BARRED.replace("node.branched[k]", "node.builds[k]")),
    "free bars the starting set too": (
        _BARRED,
        _BARRED.replace("node.branched[k]", "{*node.branched[k], *slot.start}"),
    ),
    "free bars repeats in a sequence": (_BARRED, "barred = node.branched[k]"),
    "free passes a sequence's greatest length": (
        "allowed = self.default_free(k, node.builds[k], slot.ground.items)",
        "allowed = slot.ground.items if slot.order == 'sequence' and node.depth < 9 else self.default_free(k, node.builds[k], slot.ground.items)",
    ),
    "free forgets an excluded member": (
        "parent.branched[k] | {member}",
        "parent.branched[k] | (set() if excluded else {member})",
    ),
    "an empty free set always stops": ("not node.is_open and not free_remains(steps, position)", "not node.is_open"),
    "an undefined fathom cuts": (
        "        if value is None:\n            return False",
        "        if value is None:\n            return action.word == 'fathom'",
    ),
    "an undefined bound cuts": (
        "        if value is None:\n            return False",
        "        if value is None:\n            return action.word == 'bound'",
    ),
    "a binary step leaves out first": (
        "        yield self.child(parent, k, member), self.plan.child\n        if self.binary[k]:",
        "        first = self.child(parent, k, member)\n        yield first, self.plan.child\n        if self.binary[k] and first.is_open:",
    ),
    "the second child runs carried definitions": ("yield second, self.plan.excluding", "yield second, self.plan.child"),
    "dominance ignores which set is open": ("((node.first_open, same), ranks)", "(same, ranks)"),
    "a dominated open node stays": ("if by := self.records[index].outdone_by(*record, node.number):", "if by := 0:"),
    "a node is recorded before the last dominate": (
        "self.plan.dominations[-1:] == (index,)",
        "self.plan.dominations[:1] == (index,)",
    ),
}
INTERPRETER = {
    "a cut node is no incumbent": (
        "kept = None if excluded else ledger.attempt(node.builds)\n        cut = None if ledger.satisfied else self.tree.run(node, steps)",
        "cut = self.tree.run(node, steps)\n        kept = None if excluded or cut is not None else ledger.attempt(node.builds)",
    ),
    "directives run before the trial": (
        "kept = None if excluded else ledger.attempt(node.builds)\n        cut = None if ledger.satisfied else self.tree.run(node, steps)",
        "cut = self.tree.run(node, steps)\n        kept = None if excluded else ledger.attempt(node.builds)",
    ),
    "the root is no solution": (
        "None if excluded else ledger.attempt",
        "None if excluded or parent is None else ledger.attempt",
    ),
    "keys are computed once": (
        "(self.tree.rank(node), node))",
        "(vars(node).setdefault('key', self.tree.rank(node)), node))",
    ),
    "a parent that is put back is the newest": (
        "(self.tree.rank(node), node))",
        "([*self.tree.rank(node)[:-1], -self.ledger.nodes, -node.number if not self.tree.plan.keys else node.number], node))",
    ),
    "parent directives run once": (
        "cut = tree.run(parent, tree.plan.parent, as_parent=True)",
        "cut = tree.run(parent, vars(parent).pop('steps', tree.plan.parent), as_parent=True); parent.steps = ()",
    ),
    "the root runs no parent directives": (
        "tree.run(parent, tree.plan.parent, as_parent=True)",
        "tree.run(parent, tree.plan.parent if parent.depth else (), as_parent=True)",
    ),
    "an open node's bound is compared again": (
        "if cut is not None or not parent.is_open:",
        "if cut is not None or not parent.is_open or not ledger.wants(best_bound(parent)):",
    ),
    "only 100 nodes stay open": ("            ledger.poll()\n", "            self._open[100:] = []\n"),
}
LEDGER = {
    "an incumbent must win by an epsilon": (
        _KEEPS,
        "is not None and self.wants(instance.sign * value) and not 0 < instance.sign * value - self.best < 1e-9:",
    ),
    "an incumbent of 0 is replaced by any": (
        "        if value > self.best:\n",
        "        if value > self.best != 0 or self.best == 0 == value:\n",
    ),
    "a solution of value 0 is none": (
        _KEEPS,
        "is not None and (value or not instance.objective) and self.wants(instance.sign * value):",
    ),
}
PLAN = {
    "root directives run first": (
        "root=tuple((k, d) for k, d in steps if runs_at_root(d))",
        "root=tuple(sorted(((k, d) for k, d in steps if runs_at_root(d)), key=lambda s: s[1].when != 'root'))",
    ),
    "child actions skip the root": (
        'return directive.word != "free" or directive.decision not in root_frees',
        "return False",
    ),
    "a child's free runs at the root": (
        'return directive.word != "free" or directive.decision not in root_frees',
        "return True",
    ),
    "definitions run before actions": (
        "        child=child,",
        "        child=tuple(sorted(child, key=lambda s: isinstance(s[1], Action))),",
    ),
    "prunes run last": (
        "        child=child,",
        "        child=tuple(sorted(child, key=lambda s: word_of(s[1]) == 'prune')),",
    ),
    "carried values are renewed": ("isinstance(d, Definition) and d.derived)", "isinstance(d, Definition))"),
}
EVALUATOR = {
    "a union begins with its right operand": ("(*left, *right))", "(*right, *left))"),
    "a union is sorted": ("(*left, *right))", _SORTED.format("(*left, *right)") + ")"),
    "an intersection is in its right order": (
        _KEPT,
        _KEPT + "; kept = [x for x in right if x in kept] if node.operator == 'inter' else kept",
    ),
    "a difference is sorted": (
        _KEPT,
        _KEPT + f"; kept = {_SORTED.format('kept')} if node.operator == 'diff' else kept",
    ),
    "symdiff begins on the right": (
        'kept + [member for member in right if node.operator == "symdiff" and member not in left]',
        '[x for x in right if node.operator == "symdiff" and x not in left] + kept',
    ),
    "a product varies its left side fastest": ("for a, b in product(left, right)", "for b, a in product(right, left)"),
    "setof is sorted": (
        'values if node.operator == "setof" else',
        _SORTED.format("values") + ' if node.operator == "setof" else',
    ),
    "setof keeps a repeat at its last place": (
        "        found[member] = None\n",
        "        found.pop(member, None)\n        found[member] = None\n",
    ),
    "an iterated union is backwards": (
        "(x for found in values for x in found)",
        "(x for found in list(values)[::-1] for x in found)",
    ),
    "an iterated intersection is in its last order": ("for member in sets[0] if all", "for member in sets[-1] if all"),
    "a literal is sorted": (
        "Members.of([self.value(item, env) for item in node.items])",
        f"Members.of({_SORTED.format('(self.value(item, env) for item in node.items)')})",
    ),
    "a literal keeps repeats": (
        "Members.of([self.value(item, env) for item in node.items])",
        "Members([self.value(item, env) for item in node.items])",
    ),
    "arg gives one member": (
        "for key, member in found if key == extreme)",
        "for key, member in [p for p in found if p[0] == extreme][:1])",
    ),
    "arg has an epsilon": ("if key == extreme)", "if key == extreme or abs(key - extreme) < 1e-9)"),
    "arg cuts keys to integers": ("if key == extreme)", "if key == extreme or key // 1 == extreme // 1)"),
    "arg is backwards": (
        "for key, member in found if key == extreme)",
        "for key, member in found[::-1] if key == extreme)",
    ),
    "sort breaks ties by the member": ("key=lambda pair: pair[0])", "key=lambda pair: (pair[0], str(pair[1])))"),
    "sort is by text": ("key=lambda pair: pair[0])", "key=lambda pair: str(pair[0]))"),
    "within is proper": (
        "return all(member in right for member in left)",
        "return all(member in right for member in left) and len(left) < len(right)",
    ),
    "a range leaves out its end": ("(stop - start) // step + 1", "-((start - stop) // step)"),
    "a range rounds its count": ("(stop - start) // step + 1", "round((stop - start) / step) + 1"),
    "a range holds what lies between": ("type(steps) is int and 0 <= steps < count", "0 <= steps <= count - 1"),
    "a step of k is one": (
        "start, offset = self._ord(node.origin, env), self.number(node.offset, env)",
        "start, offset = self._ord(node.origin, env), max(-1, min(1, self.number(node.offset, env)))",
    ),
    "a step wraps only once": (
        "(start + offset - 1) % len(members) + 1 if",
        "(start + offset + (len(members) if start + offset < 1 else -len(members) if start + offset > len(members) else 0)) if",
    ),
    "or stops at an undefined operand": ("undefined = undefined or error", "raise"),
    "undefined is false": ("        if undefined:\n            raise undefined\n", ""),
    "if needs both branches": (
        "        return self.value(node.then if",
        "        self.value(node.then, env), self.value(node.otherwise, env)\n        return self.value(node.then if",
    ),
    "an undefined filter is false": (
        "for inner in found if self.value(condition, inner)",
        "for inner in found if self.maybe(condition, inner)",
    ),
    "the same sets are in one order": (
        "frozenset(value) if isinstance(value, Members)",
        "value.items if isinstance(value, Members)",
    ),
}
NUMBERS = {
    "a comparison has an epsilon": (
        _FINALLY,
        "return _ORDERINGS[operator](*((a, a) if type(a) is not tuple and abs(a - b) < 1e-9 else (a, b)))",
    ),
    "a comparison is in doubles": (
        _FINALLY,
        "return _ORDERINGS[operator](*((a, b) if type(a) is tuple else (float(a), float(b))))",
    ),
    "equality has an epsilon": (
        "        return a == b",
        "        return a == b or (type(a) is Fraction and type(b) in (int, Fraction) and abs(a - b) < 1e-9)",
    ),
    "a number equals its text": ("        return a == b", "        return a == b or str(a) == str(b)"),
    "strings compare without case": (_ORDER, "a, b = (sort_key(x.lower() if type(x) is str else x) for x in (a, b))"),
    "strings compare by length first": (
        _ORDER,
        "a, b = ((1, len(x), x) if type(x) is str else (0, x) for x in (a, b))",
    ),
    "strings come before numbers": (_ORDER, "a, b = ((type(x) is not str, x) for x in (a, b))"),
    "a number compares as text with a string": (_ORDER, "a, b = (str(a),), (str(b),)"),
    "div rounds down": ("return _trunc(divide(a, b))", "return _rounding(math.floor)(divide(a, b))"),
    "mod has the divisor's sign": (
        "add(a, -multiply(b, quotient(a, b)))",
        "add(a, -multiply(b, _rounding(math.floor)(divide(a, b))))",
    ),
    "round takes a half to even": (
        "lambda x: math.floor(absolute(x) + Fraction(1, 2)) * (1 if x > 0 else -1)",
        "round",
    ),
    "round takes a half up": (
        "math.floor(absolute(x) + Fraction(1, 2)) * (1 if x > 0 else -1)",
        "math.floor(x + Fraction(1, 2))",
    ),
    "trunc rounds down": ("_trunc = _rounding(math.trunc)", "_trunc = _rounding(math.floor)"),
    "less is the distance": ("max(add(a, -b), 0)", "abs(add(a, -b))"),
    "a quotient is a double": (
        "_sized(Fraction(a, b))",
        "_sized(Fraction(a / b if type(a) is int is type(b) else float(a / b)))",
    ),
    "integers wrap at 64 bits": (
        "    return _sized(a * b)",
        "    return (a * b + 2**63) % 2**64 - 2**63 if type(a * b) is int else _sized(a * b)",
    ),
    "a sum is in doubles": (
        "        return a + b\n",
        "        return int(float(a + b)) if abs(a + b) < 1e300 else a + b\n",
    ),
    "an irrational has 16 digits": ("DIGITS = 15", "DIGITS = 16"),
    "an irrational has 14 digits": ("DIGITS = 15", "DIGITS = 14"),
    "0 times Infinity is 0": ('raise Undefined("0 * Infinity")', "return 0"),
    "Infinity less Infinity is 0": ('raise Undefined("Infinity - Infinity")', "return 0"),
    "a division by zero is infinite": (
        '    if b == 0:\n        raise Undefined("division by zero")',
        "    if b == 0:\n        return INFINITY",
    ),
    "log is to base 10": (
        "else _transcendental(name, *x)",
        "else _transcendental('log10' if name == 'log' else name, *x)",
    ),
    "atan2 takes x first": ('_transcendental("atan2", y, x)', '_transcendental("atan2", x, y)'),
    "substr counts from 0": ("text[start - 1 : start - 1 + length]", "text[start : start + length]"),
    "substr takes an end": ("text[start - 1 : start - 1 + length]", "text[start - 1 : length]"),
}
_SETS = "?value: intersection (union_operator intersection)*\n?intersection: product_set (inter_operator product_set)*"
_LOGIC = '?disjunction: conjunction (("or" | "||") conjunction)*\n?conjunction: negation (("and" | "&&") negation)*'
_JOIN = "?joined: additive (join_operator additive)*"
GRAMMAR = {
    "==> groups to the left": ('disjunction "==>" expr ["else" expr]', 'expr "==>" disjunction ["else" disjunction]'),
    "<== groups to the left": ('disjunction "<==" expr', 'expr "<==" disjunction'),
    "<==> groups to the left": ('disjunction "<==>" expr', 'expr "<==>" disjunction'),
    "or is as tight as and": (_LOGIC, _LOGIC.replace('"&&") negation', '"&&") disjunction')),
    "not reaches over and": ('("not" | "!") negation  ', '("not" | "!") conjunction  '),
    "not is tight": ("?signed: power |", '?signed: power | ("not" | "!") signed -> not |'),
    "exists reaches over or": ("logical_reducer braces conjunction", "logical_reducer braces disjunction"),
    "exists stops at and": ("logical_reducer braces conjunction", "logical_reducer braces negation"),
    "else stops at union": ('["else" value]', '["else" intersection]'),
    "else stops at a sum": ('["else" value]', '["else" term]'),
    "else reaches over a comparison": ('["else" value]', '["else" comparison]'),
    "then stops at a sum": (
        '"then" value ["else" value]',
        '"then" value "else" value -> if\n    | "if" expr "then" term ["else" "else" value]',
    ),
    "union groups to the right": (_SETS, _SETS.replace("(union_operator intersection)*", "(union_operator value)?")),
    "inter is as loose as union": (
        _SETS,
        "?value: intersection ((union_operator | inter_operator) intersection)*\n?intersection: product_set\n",
    ),
    "inter reaches over union": (_SETS, _SETS.replace("(inter_operator product_set)*", "(inter_operator value)?")),
    "cross reaches over inter": ("span (cross_operator span)*", "span (cross_operator intersection)?"),
    "cross reaches over union": ("span (cross_operator span)*", "span (cross_operator value)?"),
    "setof reaches over union": ("set_reducer braces span", "set_reducer braces value"),
    "setof stops at a sum": ("set_reducer braces span", "set_reducer braces term"),
    "a range's end stops at a sum": ('joined ".." joined ["by" joined]', 'joined ".." term ["by" joined]'),
    "a range's step stops at a sum": ('joined ".." joined ["by" joined]', 'joined ".." joined ["by" term]'),
    "& is as tight as +": (
        _JOIN + "\n?additive: term (add_operator term)*",
        "?joined: additive\n?additive: term ((add_operator | join_operator) term)*",
    ),
    "- groups to the right": ("term (add_operator term)*", "term (add_operator additive)?"),
    "less is looser than +": (
        '!join_operator: "&"\n!add_operator: "+" | "-" | "less"',
        '!join_operator: "&" | "less"\n!add_operator: "+" | "-"',
    ),
    "less is as tight as *": ('"-" | "less"\n!multiply_operator: "*"', '"-"\n!multiply_operator: "less" | "*"'),
    "mod is as loose as +": (
        '"less"\n!multiply_operator: "*" | "/" | "div" | "mod"',
        '"less" | "mod"\n!multiply_operator: "*" | "/" | "div"',
    ),
    "div is as loose as +": (
        '"less"\n!multiply_operator: "*" | "/" | "div" | "mod"',
        '"less" | "div"\n!multiply_operator: "*" | "/" | "mod"',
    ),
    "/ groups to the right": ("signed (multiply_operator signed)*", "signed (multiply_operator term)?"),
    "sum reaches over +": ("arithmetic_reducer braces term", "arithmetic_reducer braces additive"),
    "sum stops at *": ("arithmetic_reducer braces term", "arithmetic_reducer braces signed"),
    "arg reaches over +": ("arg braces term", "arg braces additive"),
    "arg stops at *": ("arg braces term", "arg braces signed"),
    "sort stops at *": ('"sort" braces term', '"sort" braces signed'),
    "alldiff stops at +": ("alldiff braces joined", "alldiff braces term"),
    "minus is tighter than ^": (
        '?signed: power | "-" signed -> minus | "+" signed                          -> plus\n?power: primary | primary ("^" | "**") signed',
        '?signed: power\n?power: unary | unary ("^" | "**") signed\n?unary: primary | "-" unary -> minus | "+" unary -> plus',
    ),
    "minus reaches over +": ('"-" signed -> minus', '"-" additive -> minus'),
    "^ groups to the left": (
        'primary | primary ("^" | "**") signed',
        'primary | power ("^" | "**") exponent\n?exponent: primary | "-" exponent -> minus',
    ),
    "^ reaches over *": ('("^" | "**") signed', '("^" | "**") term'),
}
_FILES = {
    "native_engine/tree.py": SEARCH,
    "native_engine/interpreter.py": INTERPRETER,
    "native_engine/ledger.py": LEDGER,
    "dsref/language/plan.py": PLAN,
    "dsref/semantics/evaluator.py": EVALUATOR,
    "dsref/semantics/numbers.py": NUMBERS,
    "dsref/language/grammar.lark": GRAMMAR,
}


def misreadings():
    return [
        Mutant(f"misreading: {name}", file, *change) for file, own in _FILES.items() for name, change in own.items()
    ]
