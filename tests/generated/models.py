"""Generated cases, from a seeded source or as a Hypothesis strategy."""

from dataclasses import dataclass

from hypothesis import strategies as st

from tests.generated.directives import DirectiveWriter


@dataclass(frozen=True)
class Case:
    text: str
    operators: frozenset
    members: tuple


def write_case(random, with_directives=False):
    writer = DirectiveWriter(random)
    if with_directives:
        writer.second = False
    model, data = writer.declarations()
    model += writer.model(random.choice([1, 2] if with_directives else [2, 2, 3]))
    model += writer.directives() if with_directives else []
    text = "\n".join(filter(None, [*model, "data;", *data]))
    return Case(text, frozenset(writer.used | {f"kind: {writer.kind or 'plain'}"}), tuple(writer.members))


def cases(with_directives=False):
    return st.randoms(use_true_random=True).map(lambda random: write_case(random, with_directives))
