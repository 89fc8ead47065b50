"""A Pygments lexer for the language. It is registered under the name `dsref`."""

from __future__ import annotations

from typing import ClassVar

from pygments.lexer import RegexLexer, words
from pygments.token import Comment, Keyword, Name, Number, Operator, Punctuation, String, Whitespace

from dsref.language import syntax
from dsref.language.resolver.functions import ARITIES

_STATEMENTS = """set param var var_set maximize minimize subject subj to check function enumerate update free prune
fathom bound select do subproblem at root child new parent node build_set free_set add_set drop_set branch_member
dominate same smaller larger
largest smallest highest lowest let for repeat while until break continue display printf print solve data model
include reset
option end dimen ordered circular sequence maxlen integer binary logical symbolic default if then else"""
_OPERATORS = """in notin within not and or exists forall union diff symdiff inter int cross setof by less div mod sum
prod arg atleast atmost exactly atleast1 atmost1 alldiff numberof sort"""


class DecisionSetLexer(RegexLexer):
    name = "dsref"
    aliases: ClassVar = ["dsref"]
    filenames: ClassVar = ["*.dir"]
    tokens: ClassVar = {
        "root": [
            (r"\s+", Whitespace),
            (syntax.COMMENT, Comment),
            (syntax.STRING.replace("*+", "*"), String),
            (r"s\.t\.", Keyword),
            (words(_STATEMENTS.split(), suffix=r"\b"), Keyword),
            (words(_OPERATORS.split(), suffix=r"\b"), Operator.Word),
            (words([*ARITIES, "Infinity"], suffix=r"\b(?!\[)"), Name.Builtin),
            (syntax.NUMBER, Number),
            (syntax.WORD, Name),
            (r"[-+*/^<>=!&|]+|:=|\.\.", Operator),
            (r".", Punctuation),
        ]
    }
