"""Compiles a search to Python source that is specialised to the model, its directives and its data.

Start at `compile_search` below. `passes` learns what it can about the search, and `search` then writes the loop with
the help of `expressions`. What they know is in `state`, and `code` is the text that they write.
"""

from __future__ import annotations

from collections.abc import Callable

from dsref.semantics.evaluator import Evaluator
from native_engine.compiler.code.runtime import Space
from native_engine.compiler.expressions.compiler import Compiler
from native_engine.compiler.expressions.quantities import declare_quantities
from native_engine.compiler.passes import PASSES
from native_engine.compiler.passes.facts import Facts, NotCompiled
from native_engine.compiler.search.linking import CompiledSearch
from native_engine.compiler.search.loop import SearchWriter
from native_engine.compiler.state.context import Context
from native_engine.compiler.state.fields import several_fields, single_fields
from native_engine.compiler.state.frames import Layout
from native_engine.compiler.state.joint import Joint
from native_engine.compiler.state.lessons import Lessons
from native_engine.compiler.state.lookups import Lookups
from native_engine.compiler.state.shapes import Shapes
from native_engine.routines.library import Routines
from native_engine.tree import SearchNode, Tree

__all__ = ["NotCompiled", "compile_search"]


def compile_search(tree: Tree, root: SearchNode, poll: Callable[[], None], keeps_history: bool) -> CompiledSearch:
    """The root has been created by the interpreter, so the code holds only what happens below it.

    Code that is written late can show that earlier code was too narrow: a node must keep one more field, or a quantity
    can be a fraction. The source is then written again. That ends, since every attempt but the last widens something,
    nothing ever narrows, and there are finitely many fields, shapes and lessons, each with a widest form.
    """
    facts = Facts(tree, root, tree.plan, poll, keeps_history)
    for find in PASSES:
        find(facts)
    lookups = Lookups(Evaluator(tree.instance.data, facts.constants), Space(facts.order), poll)
    lessons, joint = Lessons(), Joint(facts.slots, lookups)
    layout = Layout(several_fields(facts, joint) if facts.several else single_fields(facts, lookups))
    routines = Routines(tree.instance, facts.constants, root.quantities, tree.ledger.poll)
    context = Context(facts, routines, lookups, joint, Shapes(lookups, lessons), lessons, layout)
    context.compile = Compiler(context)
    declare_quantities(context)
    while True:
        context.start()
        lessons.changed = False
        writer = SearchWriter(context)
        writer.write()
        if not lessons.changed and writer.fields == list(layout.kept):
            return CompiledSearch(writer)
