"""Continuous variables may stand only where the model stays piecewise linear in them."""

from __future__ import annotations

from dsref.errors import InputError
from dsref.language import nodes as n
from dsref.language.model import Model

_PIECEWISE_LINEAR = ("neg", "abs", "less", "min", "max")


def check_linear(model: Model) -> None:
    subproblems = [part for d in model.directives for part in d.walk() if isinstance(part, n.Programme)]
    for programme in (model.programme, *subproblems):
        continuous = {v.name for v in programme.variables if not v.integer and v.among is None}
        for _ in programme.recurrences:
            continuous |= {found.name for found in programme.recurrences if is_continuous(found.body, continuous)}
        if continuous:
            for part in programme.walk():
                _check(part, continuous)


def is_continuous(node: n.Node, continuous: set[str] | frozenset[str]) -> bool:
    """Does the value vary continuously? What reads a variable only through a condition does not."""
    match node:
        case n.Ref(n.Kind.VARIABLE, name) | n.Running(name):
            return name in continuous
        case n.If(_, then, otherwise):
            return is_continuous(then, continuous) or is_continuous(otherwise, continuous)
        case n.Reduce("sum" | "min" | "max", _, body):
            return is_continuous(body, continuous)
        case n.Add(operands) | n.Call(_, operands):
            return any(is_continuous(operand, continuous) for operand in operands)
    return False


def _check(node: n.Node, continuous: set[str]) -> None:
    varying = [child for child in node.children if is_continuous(child, continuous)]
    match node:
        case n.Add() | n.Compare() | n.If() | n.Objective() | n.Recurrence() | n.Reduce("sum" | "min" | "max"):
            return
        case n.Arg(key=key):
            varying = [child for child in varying if child is not key]
        case n.Call(function) if function in _PIECEWISE_LINEAR:
            return
        case n.Call("*"):
            varying = varying[1:]
        case n.Call("/", (_, divisor)):
            varying = [child for child in varying if child is divisor]
    if varying:
        raise InputError(
            f"{varying[0].span.brief(40)} is continuous, and the model must be piecewise linear in such terms",
            node.span if node.span.file else varying[0].span,
            "add, compare and scale them; or declare the variable integer",
        )
