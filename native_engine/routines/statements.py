"""The lines of one function: its inputs, the running values that it reads, and the statements of a `do` block."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from dsref.language import model as m
from dsref.language import nodes as n
from native_engine.routines.expressions import ExpressionWriter, Scope, listed, unchecked
from native_engine.routines.loops import can_assign_at_once, can_test_in_turn, invariants

KNOWN = "@running"  # in a state: entries of running values that hold whatever is added to the build set


def _indented(lines: Iterable[str]) -> list[str]:
    return [f"    {line}" for line in lines] or ["    pass"]


def _under(clauses: Sequence[str], lines: list[str]) -> list[str]:
    """The clauses of a comprehension, as statements."""
    for clause in reversed(clauses):
        lines = [f"{clause}:", *_indented(lines)]
    return lines


def is_of_prefix(recurrence: n.Recurrence, others: Sequence[n.Recurrence]) -> bool:
    """Does an entry, once it has a value, keep it when members are added at the end of an ordered set?"""

    def is_stable(node: n.Node) -> bool:
        match node:
            case n.Ref(n.Kind.DECISION | n.Kind.VARIABLE):
                return False
            case n.Member(n.Ref(n.Kind.DECISION) as members, position) if position is not None and members.type.order:
                return all(map(is_stable, (position, *members.children)))
            case n.Ord(member, n.Ref(n.Kind.DECISION) as members) if members.type.order:
                return all(map(is_stable, (member, *members.children)))
        return all(map(is_stable, node.children))

    def is_stable_definition(found: n.Recurrence) -> bool:
        sets = [
            b.set for b in found.indexing.binders if not (isinstance(b.set, n.Ref) and b.set.type.order and not b.fixed)
        ]
        return all(map(is_stable, [found.body, *sets, *n.conjuncts(found.indexing.condition)]))

    read = recurrence.names(n.Kind.RUNNING) | {recurrence.name}
    return all(is_stable_definition(found) for found in others if found.name in read)


class StatementWriter:
    def __init__(self, expressions: ExpressionWriter) -> None:
        self.write, self.constants = expressions, expressions.constants

    def _line(self, *text: str) -> list[str]:
        """With the lines that its expressions need ahead of it."""
        lines, self.write.ahead = [*self.write.ahead, *text], []
        return lines

    def returning(self, node: n.Expr, scope: Scope) -> list[str]:
        return self._line(f"return {self.write.tidy(node, scope)}")

    def entries(self, definition: m.Definition) -> list[str]:
        """An undefined entry is left out (rule 7.8)."""
        loops, inner = self.write.loops(definition, Scope({}, {}))
        key, value = self.write.key(definition.indexing.subscripts, inner), self.write.tidy(definition.value, inner)
        if not self.write.is_careful:
            return self._line(f"return {{{key}: {value} {loops}}}")
        return [f"return {{key: x for key, x in [({key}, maybe(lambda: {value})) {loops}] if x is not None}}"]

    def running_values(self, recurrences: Sequence[n.Recurrence]) -> Iterator[str]:
        """A function for each. The hasty ones give up on a circle, and keep what is known from node to node."""
        write = self.write
        if recurrences and write.is_careful:
            yield "formulas = {}"
            yield "entries = running_entries(formulas)"
        elif recurrences:
            yield f"known, passing = state.get({KNOWN!r}, {{}}), {{}}"
        for recurrence in recurrences:
            name, dummies = self.constants.variable(recurrence.name), [f"d{k}" for k in recurrence.indexing.levels]
            is_kept = write.never_wraps = not write.is_careful and is_of_prefix(recurrence, recurrences)
            tests = [n.In(n.tuple_of(b.pattern), b.set, type=n.LOGICAL) for b in recurrence.indexing.binders]
            exists = n.junction("and", [n.TRUE, *tests, *n.conjuncts(recurrence.indexing.condition)])
            scope = Scope(dict.fromkeys(recurrence.indexing.levels, ~write.kind(n.ZERO, Scope({}, {}))), {})
            body = write.number(recurrence.body, scope._replace(kinds=write.kinds.inside(recurrence, {})))
            value = f"simplest({body}) if {write.code(exists, scope)} else fail()"
            write.never_wraps, label = False, self.constants.name(recurrence.name)
            yield f"def {name}({', '.join(dummies)}):"
            if write.is_careful:
                yield f"    return entries.read(({label}, {listed(dummies)}))"
                yield f"formulas[{label}] = lambda {', '.join(dummies)}: {value}"
                continue
            key, store = listed([label, *dummies]), "known" if is_kept else "passing"
            lines = [
                f"if (key := {key}) in {store}: return {store}[key]",
                "if (key,) in passing: fail()",
                "passing[key,] = None",
            ]
            yield from _indented([*lines, *self._line(f"value = {store}[key] = {value}"), "return value"])

    def block(self, statements: Iterable[n.Node], scope: Scope) -> list[str]:
        return [line for statement in statements for line in self._statement(statement, scope)]

    def _statement(self, statement: n.Node, scope: Scope) -> list[str]:
        match statement:
            case m.Let(n.Indexing(()), n.Ref(subscripts=()), n.Member(n.Arg(member=n.Dummy()) as best, n.ONE)):
                return self._first_best(statement, best, scope)
            case m.Let():
                return self._let(statement, scope)
            case m.Jump(word):
                return [word]
            case m.Branch(condition, then, otherwise):
                lines = [*self._line(f"if {self.write.code(condition, scope)}:"), *_indented(self.block(then, scope))]
                return [*lines, "else:", *_indented(self.block(otherwise, scope))] if otherwise else lines
            case m.For():
                return self._for(statement, scope)
        assert isinstance(statement, m.Repeat)
        return self._repeat(statement, scope)

    def _reading_ahead(self, loop: m.Let | m.For, scope: Scope) -> Scope:
        """If such an entry is undefined and the loop has no turn, the careful text finds that out."""
        write, variables = self.write, dict[n.Ref, str]()
        for entry in dict.fromkeys(invariants(loop)) if loop.indexing.binders and not write.is_careful else ():
            code, variables[entry] = write.code(entry, scope), write.temporary()
            write.ahead.append(f"{variables[entry]} = {code}")
        return scope._replace(read_ahead=variables)

    def _let(self, let: m.Let, scope: Scope) -> list[str]:
        """Every value is computed before any is assigned."""
        write, target = self.write, self.constants.variable(let.target.name)
        clauses, inner = write.clauses(let, self._reading_ahead(let, scope))
        key, value = write.key(let.target.subscripts, inner), write.tidy(let.value, inner)
        if not let.indexing.binders or can_assign_at_once(let):
            return self._line(*_under(clauses, [f"{target}{f'[{key}]' * bool(let.target.subscripts)} = {value}"]))
        if let.target.subscripts:
            return self._line(f"for key, {target}[key] in [({key}, {value}) {' '.join(clauses)}]: pass")
        return self._line(f"for {target} in [{value} {' '.join(clauses)}]: pass")

    def _first_best(self, let: m.Let, best: n.Arg, scope: Scope) -> list[str]:
        """`let x := first(arg min ...)` in one pass. With no finite key, the plain form decides."""
        write, (key, least, member) = self.write, (self.write.temporary() for _ in range(3))
        clauses, inner = write.clauses(best, scope)
        worst, beats = ("INF", "<") if best.operator == "min" else ("-INF", ">")
        test = f"if ({key} := {unchecked(write.number(best.key, inner))}) {beats} {least}"
        scan = _under([*clauses, test], [f"{least}, {member} = {key}, {write.code(best.member, inner)}"])
        return [
            *self._line(f"{least} = {worst}", *scan),
            f"if {least} != {worst}: {self.constants.variable(let.target.name)} = {member}",
            "else:",
            *_indented(self._let(let, scope)),
        ]

    def _counted(self, loop: n.Node, turns: str) -> list[str]:
        return [f"turns += {turns}", f"if turns > pause: pause = breathe(turns, {self.constants.name(loop.span)})"]

    def _for(self, statement: m.For, scope: Scope) -> list[str]:
        """The bindings are listed first, as the body may change what they were computed from."""
        clauses, inner = self.write.clauses(statement, self._reading_ahead(statement, scope))
        variables, turns = self.write.bound(statement.indexing, inner), self.write.temporary()
        positions = {level: found for level, found in inner.positions.items() if not found[0].names(n.Kind.QUANTITY)}
        lines = self._line()
        body = self.block(statement.body, inner._replace(own=frozenset(), positions=positions, read_ahead={}))
        target = variables[0] if len(variables) == 1 else listed(variables)
        opening, tests = f"for {target} in ", clauses[1:]
        is_plain = len(statement.indexing.binders) == 1 and clauses[0].startswith(opening)
        if is_plain and (not tests or can_test_in_turn(statement)):
            members = clauses[0].removeprefix(opening)
        else:
            members, tests = f"[{target} {' '.join(clauses)}]", []
        lines.append(f"{turns} = {members}")
        if not tests:
            return [*lines, *self._counted(statement, f"len({turns})"), *_under([opening + turns], body)]
        # A member that fails its test is no turn toward the limit, but brings the next look at the clock nearer.
        count, look = self._counted(statement, "1")
        return [*lines, f"pause -= len({turns})", *_under([opening + turns, *tests], [count, *body]), look]

    def _repeat(self, repeat: m.Repeat, scope: Scope) -> list[str]:
        again, tests = self.write.temporary(), []
        if repeat.after is not None:
            tests += [
                f"if {again}:",
                *_indented(self._line(f"if not {self.write.code(repeat.after, scope)}: break")),
                f"{again} = True",
            ]
        if repeat.before is not None:
            tests += self._line(f"if not {self.write.code(repeat.before, scope)}: break")
        body = [*tests, *self._counted(repeat, "1"), *self.block(repeat.body, scope)]
        return [*[f"{again} = False"] * (repeat.after is not None), "while True:", *_indented(body)]
