"""The mutants that no case can catch, by the beginnings of their names."""

REASONS = {
    "it changes only a message, or the place that one names": (
        "members.member_of",
        "commands._command: f' at",
        "ampl.found",
        "ampl.value: token",
        "ampl.facts: start +",
        "ampl.template: self.at - 1",
        "ampl.rows: not run",
        "ampl.short_row",
        "ampl.grid: self.at - 1",
        "ampl.parameter: self.at - 1",
        "ampl.parameter: len(starts) > 1",
        "ampl.parameter: starts.start + stars",
        "ampl.columns: starts.stop + stars",
        "ampl.columns: i - 1",
    ),
    "it changes only a trace, a warning, a statistic, or what audit is told": (
        "tree.child: parent.depth + 1",
        "tree.run: position + 1",
        "tree.take: len(candidates) > 1",
        "interpreter._create: -1",
        "interpreter._create: (parent.number",
        "interpreter._create: None if ledger.satisfied",
        "ledger.keep: self.instance.sign * value",
        "ledger.wants: -INFINITY",  # the nodes of an enumeration are not graded
    ),
    "it concerns a courtesy of the reader, which no rule asks of an engine": (
        "ampl.__init__: '=' in",
        "ampl._pattern_for: _TOKEN if",
        "ampl._masked: '_' if",
        "ampl.facts: ',' in bare",
        "ampl.check_members",
        "ampl.starts_transposed: size > 1",
    ),
    "it takes a slower way to the same value": (
        "tree._value: dict(zip",
        "tree._value: evaluator.number(action.value, env) if is_number else evaluator.value(action.value, env) -> evaluator.n",
        "tree.rank: self.fresh(node) if",
        "interpreter._create: None if excluded",
        "records.better: len(ranks) <= 2",
        "records.better: -1",
        "records.add: len(ranks) <= 2",
        "evaluator.contains: numbers.divide",
        "evaluator.contains: -1",
        "evaluator._quantifier: len(binders) > 1",
        "numbers.rounded: power(10",
        "numbers.rounded: simplest(",
        "numbers._transcendental: mpmath.mpf(x) if",
    ),
    "the case in which it differs has been dealt with earlier, or gives the same value": (
        "tree.evaluator: node.quantities if",
        "tree._entry: definition.optional and",
        "evaluator._progression: step > 0",
        "numbers.absolute: value < 0 -> value <= 0",
        "numbers.multiply: a > 0 -> a >= 0",
        "numbers.multiply: b > 0 -> b >= 0",
        "numbers.significant: Fraction(10) ** exponent <= size",
        "numbers.power: a > 1 -> a >= 1",
        "numbers.power: b > 0 -> b >= 0",
        "numbers.power: b < 0 -> b <= 0 (2)",
        "numbers.power: a < 0 -> a <= 0 (2)",
        "members.slice: tuple(",
    ),
}


def reason_for(name):
    return next((reason for reason, starts in REASONS.items() if name.startswith(starts)), None)
