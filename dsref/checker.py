"""Checks a dsref certificate: `python checker.py FILE` exits with 0 if it proves what it claims, and else with 1.

A certificate holds a linear model in whole numbers, a solution, and a proof that nothing is better (or that nothing is
feasible). This file is all that you must trust of that proof. It cannot tell whether the linear model is the problem
that you meant; `dsref verify --certificate` tests that. docs/certificates.md describes the format.

A row (terms, least) says that the sum of `coefficient * x[variable]` over its terms is at least `least`.
"""

import json
import sys
import zlib
from collections.abc import Iterable
from typing import Any

Row = tuple[dict[int, int], int]

LARGEST = 10**300  # of any number, so that each operation takes a bounded time
WORK_PER_BYTE = 300  # terms that may be read


class Rejected(Exception):
    pass


def need(condition: object, otherwise: str) -> None:
    if not condition:
        raise Rejected(otherwise)


def whole(value: Any, least: int = -LARGEST, most: int = LARGEST) -> int:
    need(type(value) is int and least <= value <= most, "expected a whole number within its range")
    return value


def listed(value: Any, length: int | None = None) -> list[Any]:
    need(type(value) is list and length in (None, len(value)), "expected a list of the right length")
    return value


class Model:
    def __init__(self, stored: Any) -> None:
        self.lower = [whole(x) for x in listed(stored["lower"])]
        self.upper = [whole(x) for x in listed(stored["upper"], len(self.lower))]
        self.rows = [self.row(row) for row in listed(stored["rows"])]
        self.circuits = listed(stored["circuits"])
        for circuit in self.circuits:
            last = whole(circuit["nodes"], 1, len(listed(circuit["arcs"]))) - 1
            need(type(circuit["depot"]) is bool, "a circuit has a depot or has none")
            for tail, head, literal in map(listed, circuit["arcs"]):
                need(max(whole(tail, 0), whole(head, 0)) <= last, "an arc leaves its circuit")
                self.literal(literal)
            for room, sizes in map(listed, listed(circuit["rooms"])):
                need(circuit["depot"] and whole(room, 1), "only rounds from a depot have room")
                need(min(map(whole, listed(sizes, last + 1))) >= 0, "a size is negative")

    def variable(self, value: Any) -> int:
        return whole(value, 0, len(self.lower) - 1)

    def row(self, stored: Any) -> Row:
        variables, coefficients, least = listed(stored, 3)
        terms = dict(zip(map(self.variable, listed(variables)), map(whole, listed(coefficients, len(variables)))))
        need(len(terms) == len(variables), "a row names a variable twice")
        return terms, whole(least)

    def literal(self, value: Any) -> None:
        """A literal is a variable v that is 0 or 1, or -v - 1 for its opposite."""
        variable = self.variable(max(whole(value), -value - 1))
        need(self.lower[variable] >= 0 and self.upper[variable] <= 1, "a literal must be 0 or 1")


# The solution


def total(terms: dict[int, int], values: list[int]) -> int:
    return sum(coefficient * values[variable] for variable, coefficient in terms.items())


def holds(literal: int, values: list[int]) -> bool:
    return values[literal] == 1 if literal >= 0 else values[-literal - 1] == 0


def check_circuit(circuit: Any, values: list[int]) -> None:
    """Each node is left once. One that loops to itself is skipped, and the others form one round, or many from 0."""
    taken = [(tail, head) for tail, head, literal in circuit["arcs"] if holds(literal, values)]
    nodes = list(range(circuit["depot"], circuit["nodes"]))
    for ends in ([tail for tail, _ in taken], [head for _, head in taken]):
        need(sorted(node for node in ends if node >= circuit["depot"]) == nodes, "the solution breaks a circuit")
    following = {tail: head for tail, head in taken if tail != head}
    home = 0 if circuit["depot"] else min(following, default=0)
    for node in [head for tail, head in taken if tail == home]:
        stops = []
        while node != home:
            stops.append(node)
            node = following.pop(node)
        need(all(sum(sizes[k] for k in stops) <= room for room, sizes in circuit["rooms"]), "a round is overloaded")
    need(set(following) <= {home}, "the solution has a subtour")


def check_set(model: Model, decision: Any, solution: Any, values: list[int]) -> None:
    """Each fact says what a literal means. Members are named by their places in the ground set."""
    numbers = {json.dumps(member): k for k, member in enumerate(listed(decision["ground"]))}
    true: set[tuple[Any, ...]] = set()
    place: dict[int, int] = {}
    for name in listed(decision["names"]):
        line = [numbers[json.dumps(member)] for member in listed(solution.pop(name))]
        need(decision["order"] == "sequence" or len(set(line)) == len(line), "the solution repeats a member")
        successors = line[1:] + line[:1] if decision["order"] == "circular" else line[1:]
        true |= {("has", a) for a in line} | {("last", a) for a in line[-1:]}
        true |= {("at", k, a) for k, a in enumerate(line, 1)} | {("next", a, b) for a, b in zip(line, successors)}
        place |= {a: k for k, a in enumerate(line)}
    for literal, word, *members in map(listed, listed(decision["facts"])):
        model.literal(literal)
        fact = (word, *map(whole, members))
        is_true = place[members[0]] < place[members[1]] if word == "before" else fact in true
        need(holds(literal, values) == is_true, "the values are not those of the solution")


def check_solution(model: Model, certificate: Any) -> Row:
    """Returns the row that says that something is better."""
    stored, solution = certificate["model"], dict(certificate["solution"].items())
    values = [whole(*found) for found in zip(listed(certificate["values"], len(model.lower)), model.lower, model.upper)]
    need(all(total(terms, values) >= least for terms, least in model.rows), "the solution breaks a row")
    for circuit in model.circuits:
        check_circuit(circuit, values)
    for decision in listed(stored["sets"]):
        check_set(model, decision, solution, values)
    for name, row in map(listed, listed(stored["variables"])):
        need(whole(solution[name]) == total(model.row(row)[0], values), "the values are not those of the solution")
    if stored["objective"] is None:
        need(certificate["objective_exact"] is None, "the model has no objective")
        return {}, 1
    sign = {"maximize": 1, "minimize": -1}[stored["objective"]["sense"]]
    terms, divisor = model.row(stored["objective"]["terms"])[0], model.variable(stored["objective"]["divisor"])
    above, slash, below = certificate["objective_exact"].partition("/")
    p, q = whole(int(above)), whole(int(below) if slash else 1, 1)
    need(model.lower[divisor] >= 1, "the objective's divisor must be positive")
    need(total(terms, values) * q == p * values[divisor], "the solution does not have the value that is claimed")
    better = {variable: sign * q * coefficient for variable, coefficient in terms.items()}
    better[divisor] = better.get(divisor, 0) - sign * p
    return better, 1


# The proof


class Proof:
    """Keeps bounds and rows that every solution must meet, if it also meets the assumptions that are open."""

    def __init__(self, model: Model, rows: list[Row], work: int) -> None:
        self.model, self.lower, self.upper, self.work = model, list(model.lower), list(model.upper), work
        self.rows, self.count = dict(enumerate(rows)), len(rows)  # by number, in the order of their making
        self.trail: list[tuple[int, int, int]] = []  # each variable that was tightened, with its bounds before
        self.assumptions: list[tuple[Row, int, int]] = []  # each with its number and the length of the trail

    def spend(self, amount: int) -> None:
        self.work -= amount + 1
        need(self.work >= 0, "the proof takes far more work than its size warrants")

    def simplified(self, row: Row) -> Row:
        """Without the variables that are fixed. This only saves time."""
        self.spend(len(row[0]))
        fixed = {v: c for v, c in row[0].items() if self.lower[v] == self.upper[v]}
        return {v: c for v, c in row[0].items() if v not in fixed}, row[1] - total(fixed, self.lower)

    def add(self, row: Row) -> None:
        self.rows[self.count] = self.simplified(row)
        self.count += 1

    def slack(self, row: Row) -> int:
        """By how much the row can be exceeded within the bounds. If that is negative, it cannot be met."""
        return sum(c * (self.upper[v] if c > 0 else self.lower[v]) for v, c in row[0].items()) - row[1]

    def tighten(self, row: Row) -> None:
        """No term can fall further below its greatest value than the slack allows."""
        slack = max(0, self.slack(row))
        for v, c in row[0].items():
            low, high = self.lower[v], self.upper[v]
            if abs(c) * (high - low) > slack:
                self.trail.append((v, low, high))
                self.lower[v], self.upper[v] = (high - slack // c, high) if c > 0 else (low, low + slack // -c)

    def sum_of(self, numbers: Any, multipliers: Any) -> Row:
        terms: dict[int, int] = {}
        least = 0
        for number, multiplier in zip(listed(numbers), listed(multipliers, len(numbers))):
            need(whole(number) in self.rows, "a step uses a row that does not hold there")
            row = self.rows[number]
            self.spend(len(row[0]))
            least += whole(multiplier, 0) * row[1]
            for v, c in row[0].items():
                terms[v] = terms.get(v, 0) + multiplier * c
        return terms, least

    def assume(self, row: Row) -> None:
        self.assumptions.append((row, self.count, len(self.trail)))
        self.add(row)
        self.tighten(row)

    def withdraw(self) -> None:
        """The latest assumption is refuted. Forget all that followed from it, and keep its opposite."""
        (terms, least), number, length = self.assumptions.pop()
        while number in self.rows:
            self.rows.popitem()
        while len(self.trail) > length:
            v, self.lower[v], self.upper[v] = self.trail.pop()
        opposite = {v: -c for v, c in terms.items()}, 1 - least
        self.add(opposite)
        self.tighten(opposite)

    def at_least(self, literals: Iterable[int], least: int) -> None:
        terms: dict[int, int] = {}
        for literal in literals:
            variable, sign = (literal, 1) if literal >= 0 else (-literal - 1, -1)
            terms[variable] = terms.get(variable, 0) + sign
            least -= sign < 0
        self.add((terms, least))

    def circuit_row(self, word: str, number: Any, members: Any, *rest: Any) -> None:
        circuit = self.model.circuits[whole(number, 0)]
        inside, arcs = {whole(node, 0, circuit["nodes"] - 1) for node in listed(members)}, circuit["arcs"]
        self.spend(len(arcs))
        leaving = [literal for tail, head, literal in arcs if tail in inside and head not in inside]
        if word == "subtour":  # if a node inside and a node outside are both visited, an arc leaves the set
            one, other = (whole(node, 0, circuit["nodes"] - 1) for node in rest)
            need(one in inside and other not in inside, "a subtour row needs a node on each side")
            self.at_least(leaving + [literal for tail, head, literal in arcs if tail == head and tail in rest], 1)
        else:  # as many rounds leave the set as its nodes fill, of those that cannot be skipped
            room, sizes = circuit["rooms"][whole(rest[0], 0)]
            need(len(rest) == 1 and 0 not in inside, "a capacity row is of a set without the depot")
            optional = {tail for tail, head, _ in arcs if tail == head}
            self.at_least(leaving, -(-sum(sizes[node] for node in inside - optional) // room))

    def check(self, steps: Any) -> None:
        is_complete = False
        for word, *arguments in map(listed, listed(steps)):
            need(not is_complete, "the proof goes on after its end")
            if word == "assume":
                self.assume(self.model.row(arguments))
            elif word == "refute":
                need(self.slack(self.sum_of(*arguments)) < 0, "a sum of rows that should be false can be met")
                is_complete = not self.assumptions
                if self.assumptions:
                    self.withdraw()
            elif word == "tighten":
                self.tighten(self.sum_of(*arguments))
            elif word == "simplify" and not arguments and not self.assumptions:
                self.rows = {number: self.simplified(row) for number, row in self.rows.items()}
            else:
                need(word in ("subtour", "capacity"), "the proof has a step of no known kind")
                self.circuit_row(word, *arguments)
        need(is_complete, "the proof ends early")


def read(data: bytes) -> tuple[Any, int]:
    """The content and its size. A float becomes something that no rule takes for a number."""
    if data[:2] == b"\x1f\x8b":
        inflater = zlib.decompressobj(31)
        data = inflater.decompress(data, 2**24 + 100 * len(data))
        need(inflater.eof and not inflater.unused_data, "the file is cut short, or inflates beyond reason")
    return json.loads(data, parse_float=lambda text: {"float": text}, parse_constant=lambda _: {}), len(data)


def check(data: bytes) -> str:
    """Returns what is proved, in words. Raises Rejected."""
    try:
        certificate, size = read(data)
        need(whole(certificate["format"]) == 1, "this checker reads format 1")
        model, status = Model(certificate["model"]), certificate["status"]
        if status == "optimal":
            rows = [*model.rows, check_solution(model, certificate)]
        else:
            need(status == "infeasible", "the status must be optimal or infeasible")
            need(certificate["solution"] is certificate["objective_exact"] is None, "infeasible, yet with a solution")
            rows = model.rows
        Proof(model, rows, 10**6 + WORK_PER_BYTE * size).check(certificate["proof"])
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError, zlib.error) as error:
        raise Rejected(f"this is not a well-formed certificate ({type(error).__name__})") from None
    if status == "infeasible":
        return "its linear model has no solution"
    value = certificate["objective_exact"]
    return "its linear model has a solution" if value is None else f"the optimum of its linear model is {value.strip()}"


if __name__ == "__main__":
    try:
        need(len(sys.argv) == 2, "usage: python checker.py CERTIFICATE")
        with open(sys.argv[1], "rb") as file:
            print("ACCEPTED:", check(file.read()))
    except (Rejected, OSError) as reason:
        sys.exit(f"REJECTED: {reason}")
