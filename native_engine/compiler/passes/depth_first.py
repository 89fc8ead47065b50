"""The pass that proves a search to be depth-first, so that a stack can stand for the heap."""

from __future__ import annotations

from dsref.errors import InputError
from dsref.language import nodes as n
from dsref.language.model import Action
from dsref.semantics.evaluator import Env, Evaluator
from dsref.semantics.numbers import Undefined
from native_engine.compiler.passes.facts import Facts, by_last_binder, is_finite


def _only_grows(facts: Facts, members: n.Expr, env: Env) -> bool:
    """Is it the same build set at every node, and one that never loses a member?"""
    if not facts.is_build(members) or facts.drops:
        return False
    return all(map(facts.is_fixed, members.subscripts)) and facts.at_root(members, env) is not None


def _never_falls(facts: Facts, node: n.Expr, env: Env, sign: int) -> bool:
    """Is `sign * node` finite, blind to the free set, and no less at a child than at its parent?"""
    match node:
        case _ if facts.is_fixed(node):
            return is_finite(facts.value(node, env))
        case n.Add(terms):
            return all(_never_falls(facts, term, env, sign) for term in terms)
        case n.Call("neg", (operand,)):
            return _never_falls(facts, operand, env, -sign)
        case n.Card(members):
            return sign > 0 and _only_grows(facts, members, env)
        case n.Ref(n.Kind.QUANTITY, name) if name in facts.by_steps:
            return facts.by_steps[name] == sorted(facts.by_steps[name], reverse=sign < 0)
        case n.Ref(n.Kind.QUANTITY, name, subscripts) if name not in facts.plan.rooted:
            found = [definition for definition in facts.plan.derived if definition.name == name]
            if len(found) != 1 or not found[0].indexing.static or not all(map(facts.is_fixed, subscripts)):
                return False
            key, over = tuple(facts.value(part, env) for part in subscripts), found[0].indexing
            is_inside = key in facts.root.quantities.get(name, ())
            return is_inside and _never_falls(facts, found[0].value, dict(zip(over.levels, key)), sign)
        case n.Reduce("sum", over, body) if over.static:
            try:
                bindings = Evaluator(facts.tree.instance.data).bindings(over, env)
                return all(_never_falls(facts, body, inner, sign) for inner in bindings)
            except (Undefined, InputError):
                return False
        case n.Reduce("sum", over) if len(over.binders) > 1 and all(b.set.static for b in over.binders[:-1]):
            return _never_falls(facts, by_last_binder(node), env, sign)
        case n.Reduce("sum", n.Indexing((binder,), condition), body) if _only_grows(facts, binder.set, env):
            term = body if condition is None else n.If(condition, body, n.ZERO)
            slices = [part for _, part in binder.fixed]
            if all(map(facts.is_fixed, (term, *slices))) and all(facts.value(part, env) is not None for part in slices):
                return all(is_finite(x) and sign * x >= 0 for x in facts.over(facts.ground, binder, term, env))
    return False


def prove_depth_first(facts: Facts) -> None:
    """If no key falls from a parent to its child, the newest open node is always the best (rule 7.6)."""
    keys: list[Action] = [action for _, action in facts.plan.keys]
    facts.depth_first = not facts.binary and all(_never_falls(facts, key.value, {}, key.sign) for key in keys)
