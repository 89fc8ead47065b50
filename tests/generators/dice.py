"""Dice that Hypothesis throws, so that it can shrink whatever a generator writes with them."""

from bisect import bisect
from itertools import accumulate

from hypothesis import strategies as st

_GRAIN = 120


class Dice:
    """The methods of `random.Random` that the generators use. A throw of 0 gives the first option, or a rare no."""

    def __init__(self, draw):
        self._draw = draw

    def randint(self, low, high):
        return self._draw(st.integers(low, high))

    def random(self):
        return 1 - (self.randint(0, _GRAIN) + 0.5) / (_GRAIN + 1)

    def choice(self, options):
        return options[self.randint(0, len(options) - 1)]

    def choices(self, options, weights):
        ends = list(accumulate(weights))
        return [options[bisect(ends, (1 - self.random()) * ends[-1])]]

    def sample(self, options, count):
        left = list(options)
        return [left.pop(self.randint(0, len(left) - 1)) for _ in range(count)]


@st.composite
def written_by(draw, write, *arguments):
    """What `write(dice, *arguments)` returns."""
    return write(Dice(draw), *arguments)
