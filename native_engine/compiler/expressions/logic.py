"""Conditions. An operand that can be undefined is tried, and counts only if no other operand decides (rule 5.3)."""

from __future__ import annotations

from dsref.language import nodes as n
from native_engine.compiler.code import arithmetic
from native_engine.compiler.code.arithmetic import PYTHON, Num
from native_engine.compiler.code.emitter import Block, Code, bare
from native_engine.compiler.expressions import masks
from native_engine.compiler.expressions.atoms import tabulated
from native_engine.compiler.expressions.loops import loop
from native_engine.compiler.state.context import Context, Scope, Unspecialised

_WIDEST = 4096  # members of a set of data; past this, a list of its slice beats a mask of all of it


def compile_condition(c: Context, node: n.Expr, scope: Scope) -> Code:
    code, condition = c.code, c.compile.condition
    if lookup := tabulated(c, node, scope):
        return c.lookups.read(code, lookup, node.span.brief())
    match node:
        case n.Not(operand):
            return f"(not {condition(operand, scope)})"
        case n.Junction():
            return _junction(c, node, scope)
        case n.If(test, then, otherwise):
            result, header = code.temporary("holds"), f"if {bare(condition(test, scope))}:"
            for opening, branch in ((header, then), ("else:", otherwise)):
                with code.nested(opening):
                    code.line(f"{result} = {bare(condition(branch, scope))}")
            return result
        case n.Compare():
            return _comparison(c, node, scope)
        case n.In(member, members):
            if lookup := tabulated(c, members, scope):
                found = c.lookups.read(code, c.lookups.derived(lookup, "set", frozenset), members.span.brief())
                return f"({c.compile.raw(member, scope)} in {found})"
            if (space := c.compile.space(members, scope)) is not None:
                return f"({masks.bit(c, member, scope, space)} & {c.compile.mask(members, scope, space)})"
        case n.Within(left, right) if (space := c.compile.space(left, scope)) is not None:
            return f"(not {c.compile.mask(left, scope, space)} & ~{c.compile.mask(right, scope, space)})"
        case n.Reduce("exists" | "forall"):
            return _quantifier(c, node, scope)
    raise Unspecialised


def _comparison(c: Context, node: n.Compare, scope: Scope) -> Code:
    code = c.code
    match node:
        case n.Compare("=" | "<>" | ">", n.Card(members), n.Const(0)) if not c.facts.is_build(members):
            if (space := c.compile.space(members, scope)) is not None:
                mask = c.compile.mask(members, scope, space)
                return f"(not {mask})" if node.operator == "=" else mask
    left, right = c.compile.scalar(node.left, scope), c.compile.scalar(node.right, scope)
    if not isinstance(left, Num) or not isinstance(right, Num):
        if node.operator in PYTHON:
            return f"({arithmetic.raw(left)} {PYTHON[node.operator]} {arithmetic.raw(right)})"
        return f"compare({node.operator!r}, {arithmetic.raw(left)}, {arithmetic.raw(right)})"
    if isinstance(node.left, n.Add) and left.finite and isinstance(right.top, int):
        terms = masks.signed_terms(node.left, 1)
        varying = [term for term in terms if not c.facts.is_fixed(term[0]) or term[0].dummies]
        if len(varying) == 1 < len(terms):  # gather the constants on one side
            term, sign = varying[0]
            rest = (
                other if other_sign * sign < 0 else n.negative(other)
                for other, other_sign in terms
                if other is not term
            )
            limit = n.Add((node.right if sign > 0 else n.negative(node.right), *rest))
            operator = node.operator if sign > 0 else n.MIRRORED[node.operator]
            return arithmetic.compare(code, operator, c.compile.number(term, scope), c.compile.number(limit, scope))
    return arithmetic.compare(code, node.operator, left, right)


def _try(c: Context, block: Block, test: Code, result: str, undefined: str) -> bool:
    """Set the result to a test that its block computes. Returns whether that can be undefined."""
    block.items.append(f"{result} = {bare(test)}")
    return c.code.catching(lambda: c.code.add(block), lambda: c.code.line(f"{undefined} = True"))


def _junction(c: Context, node: n.Junction, scope: Scope) -> Code:
    code, is_or = c.code, node.operator == "or"
    compiled = [code.apart(lambda x=x: c.compile.condition(x, scope)) for x in node.operands]  # type: ignore[misc]
    if all(block.is_empty for _, block in compiled[1:]) and not compiled[0][1].raises:
        code.add(compiled[0][1])
        return "(" + f" {node.operator} ".join(str(test) for test, _ in compiled) + ")"
    result, undefined, can_fail = code.assign(str(not is_or), "holds"), code.temporary("undefined"), False
    with code.nested() as start:
        pass
    undecided = f"not {result}" if is_or else result
    for position, (test, block) in enumerate(compiled):
        with code.nested(f"if {undecided}:" if position else ""):
            if position == len(compiled) - 1:
                code.add(block)
                code.line(f"{result} = {bare(test)}")
            else:
                can_fail |= _try(c, block, test, result, undefined)
    if can_fail:
        start.items.append(f"{undefined} = False")
        code.fail_if(f"{undefined} and {undecided}")
    return result


def masked(c: Context, indexing: n.Indexing, tests: list[n.Expr], scope: Scope, strict: bool = True) -> Code | None:
    """The mask of the bindings that pass, if masks can make every test."""
    binder, *others = indexing.binders
    space = None if others else c.compile.space(binder.set, scope)
    if space is None or (len(space) > _WIDEST and space is not c.lookups.ground):
        return None
    (mask, rest), block = c.code.apart(lambda: masks.selection(c, binder, tests, scope, space, strict))
    if rest:
        return None
    c.code.add(block)
    return mask


def _quantifier(c: Context, node: n.Reduce, scope: Scope) -> Code:
    """Look for a witness: an operand that is true for `exists`, or false for `forall`."""
    code, is_exists = c.code, node.operator == "exists"
    tests = [*n.conjuncts(node.indexing.condition), *(n.conjuncts(node.body) if is_exists else [n.negation(node.body)])]
    found = masked(c, node.indexing, tests, scope, strict=False)
    if found is None:
        found, undefined, can_fail = code.assign("False", "found"), code.temporary("undefined"), list[bool]()
        with code.nested() as start:
            pass

        def visit(inner: Scope) -> None:
            test, block = code.apart(lambda: c.compile.condition(n.junction("and", tests), inner))
            with code.nested(f"if not {found}:" if len(node.indexing.binders) > 1 else ""):
                can_fail.append(_try(c, block, test, found, undefined))

        loop(c, node, (), scope, visit, until=found)
        if any(can_fail):
            start.items.append(f"{undefined} = False")
            code.fail_if(f"{undefined} and not {found}")
    return found if is_exists else f"(not {found})"
