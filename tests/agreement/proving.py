"""What must hold of the prover on every generated case. The tests and the soak both check these."""

import random
import re
from itertools import islice

import dsref
from dsref.errors import Source
from dsref.language.plan import make_plan
from dsref.oracle.prove.nodes import Node, Rules
from dsref.oracle.prove.questions import Questions
from dsref.oracle.prove.slots import slots_of
from dsref.oracle.prove.smt import Solver
from dsref.oracle.prove.symbolic.logic import Beyond, all_of, both, iff, negated
from dsref.oracle.prove.symbolic.scalars import equal
from dsref.oracle.prove.symbolic.sets import SymbolicSet
from dsref.oracle.prove.unknowns import OpenSet
from dsref.oracle.prove.witnesses import Witnesses
from dsref.oracle.prove.worlds import Setting, World, worlds
from dsref.oracle.random_data.instances import read_template
from tests.support import candidates

_POINTS = 12


def opened(case):
    """The case without its data. Infinite data is beyond what is proved, so that stays."""
    model, _, data = case.text.partition("data;")
    statements = [part.strip() + ";" for part in data.split(";") if part.strip()]
    kept = [statement for statement in statements if "Infinity" in statement]
    if kept:
        kept += [statement for statement in statements if re.match("set [SL] ", statement)]
    return "\n".join([model, "data;", *kept])


def _pinned(world, instance, spelling):
    """That each unknown has its value in the instance."""

    def spelt(member):
        return tuple(map(spelt, member)) if isinstance(member, tuple) else spelling.get(member, member)

    yield from (equal(name, member) for name, member in spelling.items())
    for name, entries in world.open.items():
        for key, unknown in entries.items():
            value = instance.data.given[name].get(spelt(key))
            if value is not None and not isinstance(unknown, OpenSet):
                yield equal(unknown, value)
            elif value is not None:
                yield from (iff(flag, spelt(x) in value) for x, flag in unknown.flags.items())
                yield from (equal(at, value.positions.get(spelt(x), 0)) for x, at in unknown.positions.items())


def check_symbolic(case, instance, solutions):
    """With the unknowns held at the instance's data, z3 finds no other verdict or value than the plain evaluator's."""
    template, solver = read_template([Source("test.mod", opened(case))]), Solver()
    members = instance.data.given["S"][()].items
    setting = Setting.of(template, lambda: None, lambda _: True)
    if set(setting.dimensions.names) - {"S"}:
        return "a parameter sizes a range"
    world = World(setting, {"S": len(members)}, ())
    try:
        world.load()
        rules = Rules(world, list(slots_of(world)), make_plan(world.model, True, True))
        witnesses = Witnesses(rules)
    except Beyond:
        return "beyond"
    spelling = dict(zip([name for name in world.names if name.family], members))
    names = {member: name for name, member in spelling.items()}
    if any(name.is_text is False and isinstance(member, str) for name, member in spelling.items()):
        return "members taken for numbers"
    pinned = both(*_pinned(world, instance, spelling), *world.assumed)
    assert solver.ask(pinned, 10, relaxing=False).status != "unsat", "valid data is left out"

    def named(member):
        return tuple(map(named, member)) if isinstance(member, tuple) else names.get(member, member)

    points = candidates(instance)
    for point in random.Random(0).sample(points, min(_POINTS, len(points))):
        builds = tuple(SymbolicSet.listed(map(named, own)) for own in point[: len(instance.sets)])
        found = witnesses.solution(Node(builds, (), ()), ((),) * len(builds))
        if found.vagueness:
            return "beyond"
        variables = (witnesses._variables[slot.name].read(slot.key).value for slot in instance.variables)
        at_point = all_of(map(equal, variables, point[len(builds) :]))
        is_right = negated(found.holds)
        if point in solutions:
            is_right = both(found.holds, equal(found.gain, instance.sign * solutions[point]))
        reply = solver.ask(both(pinned, at_point, negated(is_right)), 10, relaxing=False)
        assert reply.status != "sat", f"at {point} the plain evaluator gives {solutions.get(point)}"
    return "agrees" if spelling else "agrees, on fixed data"


def check_relaxations(text, size, most=150):
    """Where the last and exact form of a question can hold, every earlier one can. Returns how often that was so."""
    template, solver, count = read_template([Source("test.mod", text)]), Solver(), 0
    setting = Setting.of(template, lambda: None, lambda _: True)
    for world in worlds(setting, dict.fromkeys(setting.dimensions.names, size)):
        rules = Rules(world, list(slots_of(world)), make_plan(world.model, True, True))
        for _, conditions in islice(Questions(rules, range(len(world.model.directives))), most):
            *earlier, last = (both(condition, *world.assumed) for condition in conditions)
            if solver.ask(last, 2, relaxing=False).status == "sat":
                count += 1
                assert all(solver.ask(condition, 2).status != "unsat" for condition in (*earlier, last))
    return count


def _lost_by_fuzz(template, **options):
    try:
        findings = dsref.fuzz(template, size=3, examples=60, **options).findings
    except dsref.InputError as error:
        assert "no valid instance" in error.message
        return False
    return any(finding.kind != "error" for finding in findings)


def check_proof(case, seed, seconds=4):
    """`prove` never says proved of a directive that `audit` or `fuzz` refutes."""
    lenient = {"allow_dominance": seed % 4 == 0}
    whole, template = dsref.loads(case.text), Source("test.mod", opened(case))
    try:
        audit, proof = dsref.audit(whole, **lenient), dsref.prove(whole, time_limit=seconds, **lenient)
    except dsref.InputError as error:
        assert "this free is undefined" in error.message
        return "an undefined free"
    assert proof.status != ("proved" if audit.status == "unsound" else "refuted"), f"on its own data: {proof}"
    proof = dsref.prove(template, size=3, time_limit=seconds, **lenient)
    if proof.status == "proved":
        assert not _lost_by_fuzz(template, seed=seed, **lenient), "proved, and yet fuzz has a counterexample"
        assert audit.status != "unsound" or len(case.members) > 3 or "numbers" in proof.assumptions[0], str(audit)
    if proof.status == "unknown":
        return "unknown: " + re.sub(
            r"(express|size|confirm).*", r"\1", next(filter(None, (d["reason"] for d in proof.directives)))
        )
    return proof.status if proof.directives else "nothing to prove"
