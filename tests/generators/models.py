"""Generated cases, from a seeded source or as a Hypothesis strategy."""

import re
from dataclasses import dataclass

from tests.generators.dice import written_by
from tests.generators.directives import DirectiveWriter
from tests.generators.several import SeveralWriter


@dataclass(frozen=True)
class Case:
    text: str
    operators: frozenset
    members: tuple


def _needed(declarations, data, body):
    """The declarations that the body reads, directly or not, and their data; a line of text for each of the two."""
    statements = [
        [part.strip() + ";" for line in lines for part in line.split(";") if part] for lines in (declarations, data)
    ]
    names = {"S", "T", *re.findall(r"\w+", " ".join(body))}
    for statement in reversed(statements[0]):
        if _name(statement) in names:
            names.update(re.findall(r"\w+", statement))
    return [" ".join(statement for statement in part if _name(statement) in names) for part in statements]


def _name(statement):
    return re.findall(r"\w+", statement)[1]


def write_case(random, with_directives=False, may_have_several=True):
    has_several = with_directives and may_have_several and random.random() < 0.35
    writer = SeveralWriter(random) if has_several else DirectiveWriter(random)
    body = writer.model(random.choice([1, 2] if with_directives else [2, 2, 3]))
    body += writer.directives() if with_directives else []
    declarations, data = _needed(*writer.declarations(), body)
    text = "\n".join([declarations, *body, "data;", data])
    return Case(text, frozenset(writer.used | {f"kind: {writer.kind or 'plain'}"}), tuple(writer.members))


def cases(with_directives=False):
    return written_by(write_case, with_directives)
