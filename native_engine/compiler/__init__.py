class NotCompiled(Exception): pass
def compile_search(t,r): raise NotCompiled
