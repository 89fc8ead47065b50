"""Prints resolved expressions as source again."""

from dsref.data.facts import show
from dsref.language import nodes as n
from dsref.language.syntax import quote

INFIX = ("*", "/", "div", "mod", "less", "^", "&")


def braces(indexing):
    binders = (f"({joined(binder.pattern)}) in {text(binder.set)}" for binder in indexing.binders)
    return "{" + ", ".join(binders) + (f": {text(indexing.condition)}" if indexing.condition else "") + "}"


def joined(items, between=", "):
    return between.join(map(text, items))


def flattened(items):
    """A tuple that was split into its components goes back together."""
    return [item.of if isinstance(item, n.Component) else item for item in items if getattr(item, "index", 0) == 0]


def text(node):
    match node:
        case n.Const(value):
            return quote(value) if isinstance(value, str) else f"({show(value)})"
        case n.Dummy(level):
            return f"z{level}"
        case n.Ref(_, name, subscripts):
            return f"{name}[{joined(flattened(subscripts))}]" if subscripts else name
        case n.Tuple(items):
            return f"({joined(items)})"
        case n.Add(terms):
            return f"({joined(terms, ' + ')})"
        case n.Call("neg", (operand,)):
            return f"(-{text(operand)})"
        case n.Call(function, operands):
            return f"({joined(operands, f' {function} ')})" if function in INFIX else f"{function}({joined(operands)})"
        case n.Compare(operator, left, right) | n.SetOperation(operator, left, right):
            return f"({text(left)} {operator} {text(right)})"
        case n.In(left, right) | n.Within(left, right):
            return f"({text(left)} {type(node).__name__.lower()} {text(right)})"
        case n.Not(operand):
            return f"(not {text(operand)})"
        case n.Junction(operator, operands):
            return f"({joined(operands, f' {operator} ')})"
        case n.If(condition, then, otherwise):
            form = "({} ==> {} else {})" if node.type == n.LOGICAL else "(if {} then {} else {})"
            return form.format(*map(text, (condition, then, otherwise)))
        case n.Range(start, stop, step):
            return f"({text(start)} .. {text(stop)} by {text(step)})"
        case n.SetLiteral(items):
            return "{" + joined(items) + "}"
        case n.Card(members):
            return f"card({text(members)})"
        case n.Member(members, position):
            return f"member({text(position)}, {text(members)})" if position else f"last({text(members)})"
        case n.Ord(member, members):
            return f"ord({text(member)}, {text(members)})"
        case n.Step(origin, offset, wraps):
            return f"next{'w' * wraps}({joined((origin.member, origin.set, offset))})"
        case n.Arg(operator, indexing, key):
            return f"(arg {operator} {braces(indexing)} {text(key)})"
    return f"({node.operator} {braces(node.indexing)} {text(node.body)})"


def statements(programme):
    if objective := programme.objective:
        yield f"{'maximize' if objective.sign > 0 else 'minimize'} {objective.name}: {text(objective.body)};"
    for rule in programme.constraints:
        yield f"subject to {rule.name} {braces(rule.indexing) if rule.indexing.binders else ''}: {text(rule.body)};"
