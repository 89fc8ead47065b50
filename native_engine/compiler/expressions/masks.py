"""Sets as bit masks, and conditions on a dummy as masks, so that one operation tests every member at once."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from functools import partial
from itertools import accumulate, groupby
from operator import itemgetter, or_
from typing import Any

from dsref.language import nodes as n
from dsref.semantics.members import parts_of
from native_engine.compiler.code import arithmetic
from native_engine.compiler.code.arithmetic import Num
from native_engine.compiler.code.emitter import Code, bare, plus, times
from native_engine.compiler.code.runtime import Space, converter, mask_of, scaled
from native_engine.compiler.expressions.atoms import axes_of, tabulated
from native_engine.compiler.state.context import Context, Scope, Unspecialised
from native_engine.compiler.state.lookups import Atom, Lookup

OPERATORS = {"union": "|", "inter": "&", "diff": "& ~", "symdiff": "^"}
_EACH = "@each"  # the code of a dummy that stands for every member at once
MOST_BITS = 400_000_000  # in the masks of one lookup
_WIDEST_SPAN = 5_000  # of keys that are looked up by their value, and not by bisection


def bound_to(c: Context, binder: n.Binder, code: str, space: Space) -> dict[Any, Atom]:
    keys = tuple((None if len(binder.parts) == 1 else place, level) for place, level in binder.fresh)
    return dict.fromkeys((level for _, level in binder.fresh), Atom(code, c.lookups.rows(space, keys)))


def converted(c: Context, mask: Code, source: Space, target: Space) -> Code:
    if source is target:
        return mask
    convert = c.lookups.cached(("convert", source, target), lambda: converter(source, target))
    return c.code.assign(f"{c.lookups.name(convert, 'from one numbering to another', 'convert')}({bare(mask)})", "set")


def bit(c: Context, member: n.Expr, scope: Scope, space: Space) -> Code:
    if lookup := tabulated(c, member, scope):
        return c.lookups.read(c.code, c.lookups.derived(lookup, space, space.bit), f"the bit of {member.span.brief()}")
    return f"{c.lookups.name(space, 'a numbering')}.bit({c.compile.raw(member, scope)})"


def _is_placed(c: Context, node: n.Node) -> bool:
    """A place in a build set, or a slot among several. Those are known for one value of a dummy at a time."""
    if isinstance(node, n.Ref):
        return node.kind in (n.Kind.DECISION, n.Kind.FREE, n.Kind.BRANCH)
    return isinstance(node, n.Ord | n.Member) and not c.facts.is_fixed(node)


def each_member(c: Context, node: n.Expr, binder: n.Binder, scope: Scope, space: Space) -> Lookup | None:
    """For each value of the other atoms, the node at every member of the space: a dict by the member's number."""
    levels = {level for _, level in binder.fresh}
    if any(_is_placed(c, part) and part.dummies & levels for part in node.walk()):
        return None
    lookup = tabulated(c, node, {**scope, **bound_to(c, binder, _EACH, space)})
    if lookup is None:
        return None
    axis = next((k for k, atom in enumerate(lookup.atoms) if atom.code == _EACH), None)

    def regroup() -> dict[Any, Any]:
        groups: dict[Any, Any] = {key: {} for key, _ in c.lookups.combinations(others)}
        for key, value in lookup.cells.items():
            if axis is None:
                groups[key] = dict.fromkeys(range(1, len(space) + 1), value)
            else:
                groups[key[:axis] + key[axis + 1 :]][key[axis]] = value
        return groups

    others = tuple(atom for atom in lookup.atoms if atom.code != _EACH)
    return Lookup(others, c.lookups.cached((id(lookup.cells), "by member", axis, space), regroup))


def _test(c: Context, test: n.Expr, binder: n.Binder, scope: Scope, space: Space) -> Code:
    """The mask of the members that pass. It may have bits beyond the space."""
    levels = {level for _, level in binder.fresh}
    if (lookup := each_member(c, test, binder, scope, space)) is not None:
        if any(None in found.values() for found in lookup.values):
            raise Unspecialised
        passing = c.lookups.derived(lookup, "mask", lambda found: mask_of(k for k, passes in found.items() if passes))
        return c.lookups.read(c.code, passing, test.span.brief())
    match test:
        case _ if not test.dummies & levels:
            return f"(-1 if {c.compile.condition(test, scope)} else 0)"
        case n.Not(operand):
            return f"(~{_test(c, operand, binder, scope, space)})"
        case n.Junction(operator, operands):
            parts = (str(_test(c, operand, binder, scope, space)) for operand in operands)
            return "(" + (" & " if operator == "and" else " | ").join(parts) + ")"
        case n.In() | n.Reduce("exists" | "forall") if (found := _as_set(c, test, binder)) is not None:
            members, is_inside = found
            mask = c.compile.mask(members, scope, space)
            return mask if is_inside else f"(~{mask})"
        case n.Compare(operator, left, right) if left.type.kind != "tuple":
            return _bisected(c, operator, signed_terms(left, 1) + signed_terms(right, -1), binder, scope, space)
    raise Unspecialised


def _as_set(c: Context, test: n.Expr, binder: n.Binder) -> tuple[n.Expr, bool] | None:
    """A set that the binder's member is in, or is not in, just when it passes the test.

    `exists {v in V} s in B[v]` is `s in union {v in V} B[v]`. The set may be undefined where the test is not.
    """
    levels = {level for _, level in binder.fresh}
    match test:
        case n.In(member, members) if n.components(member) == binder.pattern:
            return None if binder.fixed or members.dummies & levels else (members, True)
        case n.Not(operand) if found := _as_set(c, operand, binder):
            return found[0], not found[1]
        case n.Reduce("exists" | "forall", over, body) if not over.dummies & levels and c.facts.is_fixed(over):
            found = _as_set(c, body, binder)
            if found and found[1] == (test.operator == "exists"):
                members, is_inside = found
                return n.Reduce("union", over, members, type=members.type._replace(order=""), span=test.span), is_inside
    return None


def signed_terms(node: n.Expr, sign: int) -> list[tuple[n.Expr, int]]:
    if isinstance(node, n.Add):
        return [found for term in node.terms for found in signed_terms(term, sign)]
    return (
        signed_terms(node.operands[0], -sign) if isinstance(node, n.Call) and node.function == "neg" else [(node, sign)]
    )


def _bisected(
    c: Context, operator: str, terms: list[tuple[n.Expr, int]], binder: n.Binder, scope: Scope, space: Space
) -> Code:
    """A fixed key of the member against a number of the node: bisect the sorted keys, and take a prepared mask."""
    code, lookups, levels = c.code, c.lookups, {level for _, level in binder.fresh}
    own = [term if sign > 0 else n.negative(term) for term, sign in terms if term.dummies & levels]
    lookup = each_member(c, n.Add(tuple(own)), binder, scope, space)
    keys = [key for found in lookup.values for key in found.values()] if lookup else []
    if (
        lookup is None
        or any(key is None or isinstance(key, float) for key in keys)
        or len(keys) * len(space) > MOST_BITS
    ):
        raise Unspecialised
    threshold, scale = Num(0), lookups.scaling(keys)
    for term, sign in terms:
        if not term.dummies & levels:
            value = c.compile.scalar(term, scope)
            if not isinstance(value, Num) or not value.finite:
                raise Unspecialised
            threshold = arithmetic.add(code, threshold, arithmetic.negative(value) if sign > 0 else value)

    def prepared(found: dict[int, Any]) -> tuple[list[int], list[int]]:
        groups = ranked(found)
        return [scaled(key, scale) for key, _ in groups], list(accumulate((mask for _, mask in groups), or_, initial=0))

    if not scale:
        raise Unspecialised
    steps = lookups.derived(lookup, "bisect", prepared)
    limit = arithmetic.named(code, Num(times(threshold.top, scale), threshold.bottom))

    def at_most() -> str:
        return _up_to(c, steps, arithmetic.call(code, "floor", [limit]).top)

    def less() -> str:
        return _up_to(c, steps, plus(arithmetic.call(code, "ceil", [limit]).top, -1))

    if operator in ("<=", ">"):
        found = at_most()
    elif operator in ("<", ">="):
        found = less()
    else:
        found = f"({at_most()} ^ {less()})"
    return found if operator in ("<=", "<", "=") else f"(~{found})"


def _up_to(c: Context, steps: Lookup, most: Code) -> str:
    """The members whose key is at most this whole number. `steps` has the sorted keys, and the members below each."""
    code, lookups = c.code, c.lookups
    keys, below = ([], []) if steps.atoms else steps.cells[()]
    if not keys or keys[-1] - keys[0] > _WIDEST_SPAN:
        sorted_keys = lookups.read(code, lookups.derived(steps, "keys", itemgetter(0)), "sorted keys")
        masks = lookups.read(code, lookups.derived(steps, "below", itemgetter(1)), "the members below each key")
        return f"{masks}[bisect_right({sorted_keys}, {bare(most)})]"

    def by_value(_: Any) -> list[int]:
        return [below[bisect_right(keys, value)] for value in range(keys[0], keys[-1])]

    masks = lookups.read(code, lookups.derived(steps, "by value", by_value), "the members up to each key")
    place, span = code.named(plus(most, -keys[0])), keys[-1] - keys[0]
    every = lookups.integer(below[-1], "all members")
    return f"(0 if {place} < 0 else {masks}[{place}] if {place} < {span} else {every})"


def ranked(keys: dict[int, Any], descending: bool = False) -> list[tuple[Any, int]]:
    """Each distinct key, with the mask of the members that have it."""
    order = sorted((k for k, key in keys.items() if key is not None), key=keys.__getitem__, reverse=descending)
    return [(key, sum(1 << k - 1 for k in group)) for key, group in groupby(order, keys.__getitem__)]


def sliced(c: Context, binder: n.Binder, scope: Scope, space: Space) -> Code:
    """The mask of the members that a binder's slice selects."""
    places = tuple(place for place, _ in binder.fixed)

    def index() -> dict[Any, int]:
        groups: dict[Any, list[int]] = {}
        for member, k in space.numbers.items():
            groups.setdefault(tuple(parts_of(member)[place] for place in places), []).append(k)
        return {key: mask_of(group) for key, group in groups.items()}

    slices = c.lookups.cached(("slices", space, places), index)
    key = n.Tuple(tuple(part for _, part in binder.fixed), type=n.Type("tuple", len(places)))
    if lookup := tabulated(c, key, scope):
        found = c.lookups.derived(lookup, id(slices), lambda values: slices.get(values, 0))
        return c.lookups.read(c.code, found, f"the slice {binder.span.brief()}")
    return f"{c.lookups.name(slices, 'slices')}.get({c.compile.raw(key, scope)}, 0)"


def _merged(c: Context, tests: Sequence[n.Expr], scope: Scope) -> list[n.Expr]:
    """Tests that one lookup answers become one, as `v <> taken and v not in JOINED[taken]` do."""
    groups: dict[Any, list[n.Expr]] = {}
    for test in tests:
        groups.setdefault(axes_of(c, test, scope) or test, []).append(test)
    return [n.junction("and", group) for group in groups.values()]


def selection(
    c: Context, binder: n.Binder, tests: Sequence[n.Expr], scope: Scope, space: Space, strict: bool = True
) -> tuple[Code, list[n.Expr]]:
    """The members that a binder visits and that pass what can be tested by masks; and the other tests.

    `strict` says that a test that is undefined at one member leaves the whole undefined.
    """
    parts, rest, risky = [c.compile.mask(binder.set, scope, space)], [], []
    if binder.fixed:
        parts.append(sliced(c, binder, scope, space))
    for test in _merged(c, tests, scope):
        try:
            passing, block = c.code.apart(partial(_test, c, test, binder, scope, space))
        except Unspecialised:
            rest.append(test)
            continue
        if block.raises:
            risky.append(test)
        else:
            c.code.add(block)
            parts.append(passing)
    if c.facts.counted and parts[1:] == [c.free_mask()] and parts[0] == c.lookups.integer(space.full, "all members"):
        del parts[0]  # a loop over just the free set may be a simpler one
    mask = parts[0] if len(parts) == 1 else "(" + " & ".join(map(str, parts)) + ")"
    if rest or not risky or not strict:
        return mask, [*rest, *risky]
    return _with_care(c, mask, n.junction("and", risky), binder, scope, space), []


def _with_care(c: Context, mask: Code, test: n.Expr, binder: n.Binder, scope: Scope, space: Space) -> Code:
    """By masks while all goes well. An undefined part may not be needed, and only a member at a time can tell."""
    code, result = c.code, c.code.assign(mask, "set")

    def one_by_one() -> None:
        variable, bits = code.temporary("i"), c.lookups.bits(space)
        with code.loop(f"for {variable} in numbers_in({result}):"):
            passes = c.compile.condition(test, {**without(scope, binder), **bound_to(c, binder, variable, space)})
            code.line(f"if not {passes}: {result} ^= {bits}[{variable}]")

    code.catching(lambda: code.line(f"{result} &= {_test(c, test, binder, scope, space)}"), one_by_one)
    return result


def without(scope: Scope, binder: n.Binder) -> dict[Any, Atom]:
    """The scope less the position that a dummy of the same level had."""
    hidden = {~level for _, level in binder.fresh}
    return {key: atom for key, atom in scope.items() if key not in hidden}
