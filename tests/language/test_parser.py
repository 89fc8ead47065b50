"""The parser reads Lark's private tables. A release of Lark that changes them must fail here."""

from unittest import mock

from dsref.errors import Source
from dsref.language import parser
from dsref.language.parser import _Statement

STATEMENTS = [
    "param p {i in S: i > 1} >= 0, default sum {j in S} (j less 2);",
    "do at child node { for {i in F} if i in B then break; else let q := first(F); }",
]


def test_what_can_come_next_is_what_lark_says_in_public():
    compared, terminal = [], _Statement.terminal

    def comparing(statement, match):
        names = [*statement.terminals.values(), "NAME", "NUMBER", "STRING", "$END"]
        compared.append({name for name in names if statement.accepts(name)} == statement.parser.accepts())
        return terminal(statement, match)

    with mock.patch.object(_Statement, "terminal", comparing):
        for text in STATEMENTS:
            parser.parse_statement(Source("a.mod", text), 0)
    assert len(compared) > 40
    assert all(compared)
