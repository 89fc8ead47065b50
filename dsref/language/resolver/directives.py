"""Directives (section 6), and which of their definitions are carried or derived (rule 7.7)."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

from dsref.errors import Errors, InputError, Span
from dsref.language import model as m
from dsref.language import nodes as n
from dsref.language.resolver.braces import indexing
from dsref.language.resolver.commands import Commands, assignable
from dsref.language.resolver.names import Names
from dsref.language.resolver.node_names import NodeNames, start_of
from dsref.language.resolver.scope import Scope, as_scalar, as_set, check_arity, fit, mismatch
from dsref.language.syntax import Syntax

_WHEN: dict[str, m.When] = {"root": "root", "first": "root", "child": "child", "new": "child", "parent": "parent"}
_SET_WORDS: dict[str, m.Word] = {"select": "select child", "free": "free", "prune": "prune"}
_PLACES = {
    "free": ("root", "child"),
    "select": ("child", "parent"),
    "param_at": ("root", "child"),
    "set_at": ("root", "child"),
    "do": ("root", "child"),
    "dominate": ("child",),
}


class Directives:
    def __init__(self, names: Names, statements: list[Syntax], errors: Errors) -> None:
        self._names, self._statements, self._errors = names, statements, errors
        self.node_names = NodeNames(names, statements, errors)
        self._scope = self.node_names.scope
        self.enumerations: dict[str, m.Enumerate] = {}

    def resolve(self) -> list[m.Directive]:
        found: list[m.Directive] = []
        enumerates = [statement for statement in self._statements if statement.kind == "enumerate"]
        owner = enumerates[0] if enumerates else None
        for statement in self._statements:
            with self._errors.gathered():
                if statement.kind == "enumerate":
                    owner = statement
                    self._enumerate(statement)
                elif statement.kind == "subproblem":
                    self.node_names.subproblem(statement)
                else:
                    found.append(self._directive(statement, owner))
                    self._check_variables(found[-1])
        return found

    def _check_variables(self, directive: m.Directive) -> None:
        for part in directive.walk():
            read = part.names(n.Kind.VARIABLE) if isinstance(part, n.Ref | n.Whole | n.Running) else set[str]()
            for name in sorted(read.intersection(self._names.table)):
                message = f"this directive reads the variable {name}, which has no value at a node"
                raise InputError(message, directive.span, "a subproblem can bound it")

    def _enumerate(self, statement: Syntax) -> None:
        decision, braces, *roles = statement.parts
        name = decision.text
        if name not in self._names.table or self._names.table[name].kind != "var_set":
            return  # reported with the names
        if name in self.enumerations:
            raise InputError(f"{name} is already enumerated at {self.enumerations[name].span.place}", statement.span)
        words = Counter(role.parts[0].words for role in roles)
        for role in roles:
            word = role.parts[0].words
            if words[word] > 1:
                raise InputError(f"{word} is given twice", role.span)
            if word not in ("binary", "build_set") and role.parts[2]:
                raise InputError("only the build set can be given a start", role.parts[2].span)
            if word == "binary" and self._names.type(name).order:
                raise InputError(f"binary is for plain sets, and {name} is {self._names.type(name).order}", role.span)
        over, scope = indexing(braces, Scope(self._names))
        if braces:
            check_arity(name, self._names.arity(name), over.subscripts, braces.span)
        start = scope.set(written) if (written := start_of(statement)) else None
        if start:
            fit(self._names.type(name).dimension, start, start.span, name)
        self.enumerations[name] = m.Enumerate(name, over, start, "binary" in words, span=statement.span)

    def _directive(self, statement: Syntax, owner: Syntax | None) -> m.Directive:
        parts, span = statement.parts, statement.span
        at = parts[1 if statement.kind == "action_at" else 0]
        written = at if statement.kind == "select" else at.parts[0]
        when = _WHEN[written.words]
        word = parts[0].words if statement.kind == "action_at" else statement.kind
        if when not in _PLACES.get(word, (when,)):
            raise InputError(f"this directive stands at a {' or a '.join(_PLACES[word])} node only", written.span)
        if word == "do":
            return m.Procedure(when, Commands(self._names).block(parts[1], self._scope, False), span=span)
        if word == "dominate":
            return m.Action(when, "dominate", self._terms(statement), span=span)
        if word in ("param_at", "set_at"):
            return self._definition(statement, when)
        if word == "select" and (when == "parent") != bool(parts[1]):
            message = "select parent needs largest or smallest" if when == "parent" else "select child takes a set"
            raise InputError(message, parts[2].span, "" if when == "parent" else "arg min and arg max give one")
        if word == "select" and when == "parent":
            sign = 1 if parts[1].words in ("largest", "highest") else -1
            return m.Action(when, "select parent", self._scope.amount(parts[2]), sign=sign, span=span)
        if word not in ("select", "fathom") and parts[2]:
            raise InputError(f"{word} cannot be indexed", parts[2].span)
        if word == "bound":
            return m.Action(when, "bound", self._scope.amount(parts[3]), span=span)
        if word == "fathom":
            return m.Action(when, "fathom", self._fathom(statement, owner), span=span)
        return self._set_action(statement, _SET_WORDS[word], when, owner)

    def _terms(self, statement: Syntax) -> n.Terms:
        same, ranks = [], []
        for word, written in (term.parts for term in statement.parts[1:]):
            if word.words == "same":
                value = (
                    self.node_names.whole(written)
                    or self._names.whole(written, self._scope)
                    or self._scope.expr(written)
                )
                same.append(as_scalar(value) if value.type == n.LOGICAL else value)
            else:
                value = self._scope.amount(written)
                ranks.append(value if word.words == "smaller" else n.negative(value))
        return n.Terms(tuple(same), tuple(ranks), type=n.Type("table"), span=statement.span)

    def _fathom(self, statement: Syntax, owner: Syntax | None) -> n.Expr:
        outer, scope = indexing(owner and owner.parts[1], self._scope)
        over, scope = indexing(statement.parts[2], scope)
        value = scope.condition(statement.parts[3])
        if over.binders:
            value = n.Reduce("exists", over, value, type=n.LOGICAL, span=value.span)
        if value.dummies:  # those of `enumerate`
            value = n.Reduce("exists", outer, value, type=n.LOGICAL, span=value.span)
        return value

    def _set_action(self, statement: Syntax, word: m.Word, when: m.When, owner: Syntax | None) -> m.Action:
        sets = [name for name, declared in self._names.table.items() if declared.kind == "var_set"]
        if owner is None and len(sets) != 1:
            raise InputError(f"{word} needs an enumerate before it, to name its decision set", statement.span)
        decision = owner.parts[0].text if owner else sets[0]
        dimension = self._names.type(decision).dimension if decision in sets else 0
        over, scope = indexing(owner and owner.parts[1], self._scope)
        value = self._names.expression(statement.parts[-1], replace(scope, whole=dimension))
        if isinstance(value, n.Reduce) and value.operator in ("min", "max"):
            raise mismatch("a set", value, f"arg {value.operator} gives the members that have that value")
        value = as_set(value)
        fit(dimension, value, value.span, decision)
        when = "parent" if word == "select child" else when
        return m.Action(when, word, value, decision, over.levels, span=statement.span)

    def _definition(self, statement: Syntax, when: m.When) -> m.Definition:
        _, before, target, after, right = statement.parts
        name, written = target.parts
        if before and after:
            raise InputError(f"{name.text} is indexed twice", after.span)
        over, scope = indexing(before or after, self._scope)
        subscripts = scope.subscripts(written)
        if written and subscripts != over.subscripts:
            raise InputError("the subscripts must be the dummies of the indexing, in their order", written.span)
        value = scope.expr(right)
        if name.text in self.node_names.quantities:
            arity, kind = self.node_names.quantities[name.text]
            check_arity(name.text, arity, over.subscripts, target.span)
            if (kind.kind == "set") != (statement.kind == "set_at"):
                raise InputError(f"{name.text} is a set in one directive and a param in another", name.span)
            value = assignable(n.Ref(n.Kind.QUANTITY, name.text, type=kind), value)
        return m.Definition(when, name.text, over, value, span=statement.span)


def starting_values(borrowed: dict[str, Span], declared: dict[str, m.Declaration], names: Names) -> list[m.Directive]:
    """A declared name that a `do` block assigns is a quantity that starts at its data."""
    found: list[m.Directive] = []
    for name in borrowed:
        declaration = declared[name]
        start = n.Ref(n.Kind.DATA, name, declaration.indexing.subscripts, type=names.type(name), span=declaration.span)
        found.append(m.Definition("root", name, declaration.indexing, start, optional=True, span=declaration.span))
    return found


def _reads(directive: m.Directive) -> set[str]:
    targets = {id(part.target) for part in directive.walk() if isinstance(part, m.Let)}
    refs = (part for part in directive.walk() if isinstance(part, n.Ref) and id(part) not in targets)
    return {ref.name for ref in refs if ref.kind is n.Kind.QUANTITY}


def classify(directives: list[m.Directive], errors: Errors) -> tuple[m.Directive, ...]:
    """Mark the `child` definitions as carried or derived."""
    writers = [d for d in directives if isinstance(d, m.Definition | m.Procedure)]
    at_root = {name for d in writers if d.when == "root" for name in m.assigned(d)}
    started = at_root - {d.name for d in writers if isinstance(d, m.Definition) and d.optional}
    to_come = Counter(name for d in writers if d.when == "child" for name in m.assigned(d))
    seen: set[str] = set()
    marked = []
    for directive in directives:
        if isinstance(directive, m.Definition | m.Procedure) and directive.when == "child":
            inherited = {name for name in _reads(directive) if to_come[name]}
            if isinstance(directive, m.Procedure):
                inherited &= started
            elif lacking := sorted(inherited - at_root - seen):
                message = f"this reads the parent's value of {lacking[0]}, so {lacking[0]} needs a root definition"
                errors.add(InputError(message, directive.span, f"define {lacking[0]} at root node too"))
            directive = replace(directive, carried=bool(inherited))
            seen |= m.assigned(directive)
            to_come.subtract(m.assigned(directive))
        marked.append(directive)
    once = [d for d in marked if d.when == "child" and (isinstance(d, m.Procedure) or getattr(d, "carried", False))]
    fixed = {name for directive in once for name in m.assigned(directive)}
    return tuple(
        replace(d, derived=True) if isinstance(d, m.Definition) and d.when == "child" and d.name not in fixed else d
        for d in marked
    )
