"""Compiles a search to Python source that is specialised to the model, its directives and its data.

The passes learn what they can about the search. The source is then written, and written again until it agrees with
what it found out on the way: which fields a node must keep, and how each quantity is held.
"""

from __future__ import annotations

from dsref.semantics.evaluator import Evaluator
from native_engine.compiler.context import Context
from native_engine.compiler.emitter import Emitter
from native_engine.compiler.expressions import Compiler
from native_engine.compiler.frames import Frame, Layout
from native_engine.compiler.linking import CompiledSearch
from native_engine.compiler.passes import PASSES, Facts, NotCompiled
from native_engine.compiler.quantities import declare_quantities
from native_engine.compiler.runtime import Space
from native_engine.compiler.search import SearchWriter
from native_engine.compiler.shapes import Shapes
from native_engine.compiler.tables import Tables
from native_engine.tree import Node, Tree

__all__ = ["NotCompiled", "compile_search"]


def compile_search(tree: Tree, root: Node) -> CompiledSearch:
    """The root has been created by the interpreter, so the code holds only what happens below it."""
    if len(tree.slots) != 1 or tree.slots[0].key:
        raise NotCompiled("the compiler takes one decision set" if tree.slots else "there is no decision set")
    facts = Facts(tree, root, tree.plan)
    for find in PASSES:
        find(facts)
    tables = Tables(Evaluator(tree.instance.data, facts.constants), Space(facts.order), tree.ledger.poll)
    shapes, layout = Shapes(tables), Layout(facts, tables)
    while True:
        code = Emitter("def search(ledger, root):")
        context = Context(facts, tables, shapes, layout, code, Frame(layout, code))
        context.compile = Compiler(context)
        declare_quantities(context)
        shapes.changed = False
        writer = SearchWriter(context)
        writer.write()
        if not shapes.changed and writer.fields == list(layout.kept):
            return CompiledSearch(writer)
