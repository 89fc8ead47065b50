"""QAPLIB's quadratic assignment, and OR-Library's warehouse location."""

from __future__ import annotations

from dsref.data.families.numerals import Data, Numerals, matrix, vector
from dsref.errors import Source


def quadratic_assignment(source: Source) -> list[Data]:
    """The size, and two square matrices."""
    numerals = Numerals.of(source, "qap")
    size = numerals.whole("the size")
    a = matrix(numerals.take(size * size, "the first matrix"), size, size)
    b = matrix(numerals.take(size * size, "the second matrix"), size, size)
    numerals.finish("its two matrices")
    return [{"n": size, "a": a, "b": b}]


def facility_location(source: Source) -> list[Data]:
    """Each site's capacity and fixed cost, then each customer's demand and costs. Only the costs are kept."""
    numerals = Numerals.of(source, "uflp")
    sites, customers = numerals.whole("the number of sites"), numerals.whole("the number of customers")
    fixed, serve = [], []
    for site in range(1, sites + 1):
        numerals.skip(f"the capacity of site {site}")
        fixed += numerals.amounts(1, f"the fixed cost of site {site}")
    for customer in range(1, customers + 1):
        serve += numerals.amounts(1 + sites, f"the demand and costs of customer {customer}")[1:]
    numerals.finish(f"its {customers:,} customers")
    return [{"m": sites, "n": customers, "fixed": vector(fixed), "serve": matrix(serve, customers, sites)}]
