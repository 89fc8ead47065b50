"""Decision-set models, solved twice and compared.

The names in `__all__` are the public interface, with the modules `corpus`, `strategies` and `testing`. Every other
module is private.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING
from typing import Any as _Any

from dsref.version import VERSION as _VERSION

__version__ = _VERSION

if TYPE_CHECKING:
    from dsref import corpus, strategies, testing
    from dsref.errors import InputError
    from dsref.loading.problem import Problem, load, loads
    from dsref.oracle.audit.command import Audit, audit
    from dsref.oracle.audit.findings import Finding
    from dsref.oracle.certificates import CertificateCheck, checker_source
    from dsref.oracle.check import Summary, check
    from dsref.oracle.compare import Comparison, compare
    from dsref.oracle.conformance.conform import conform, export_cases
    from dsref.oracle.conformance.report import Conformance
    from dsref.oracle.conformance.trace_diff import TraceDifference, trace_diff
    from dsref.oracle.convert import Written, convert
    from dsref.oracle.demo import Demo, demo
    from dsref.oracle.fuzz.command import Fuzzing, fuzz
    from dsref.oracle.prove.command import Proof, prove
    from dsref.oracle.solve import EngineResult, Result, solve
    from dsref.oracle.verify import Verification, verify

__all__ = [
    "Audit",
    "CertificateCheck",
    "Comparison",
    "Conformance",
    "Demo",
    "EngineResult",
    "Finding",
    "Fuzzing",
    "InputError",
    "Problem",
    "Proof",
    "Result",
    "Summary",
    "TraceDifference",
    "Verification",
    "Written",
    "audit",
    "check",
    "checker_source",
    "compare",
    "conform",
    "convert",
    "corpus",
    "demo",
    "export_cases",
    "fuzz",
    "load",
    "loads",
    "prove",
    "solve",
    "strategies",
    "testing",
    "trace_diff",
    "verify",
]

# A name is imported when it is first used, so that a command pays only for what it needs.
_HOMES = {
    "errors": ("InputError",),
    "loading.problem": ("Problem", "load", "loads"),
    "oracle.certificates": ("CertificateCheck", "checker_source"),
    "oracle.solve": ("EngineResult", "Result", "solve"),
    "oracle.audit.command": ("Audit", "audit"),
    "oracle.audit.findings": ("Finding",),
    "oracle.check": ("Summary", "check"),
    "oracle.compare": ("Comparison", "compare"),
    "oracle.conformance.conform": ("conform", "export_cases"),
    "oracle.conformance.report": ("Conformance",),
    "oracle.convert": ("Written", "convert"),
    "oracle.demo": ("Demo", "demo"),
    "oracle.fuzz.command": ("Fuzzing", "fuzz"),
    "oracle.conformance.trace_diff": ("TraceDifference", "trace_diff"),
    "oracle.prove.command": ("Proof", "prove"),
    "oracle.verify": ("Verification", "verify"),
}


if not TYPE_CHECKING:  # or a type checker would take any misspelt name for one of these

    def __getattr__(name: str) -> _Any:
        if name not in __all__:
            raise AttributeError(f"module 'dsref' has no attribute {name!r}")
        home = next((module for module, names in _HOMES.items() if name in names), None)
        return getattr(_import_module(f"dsref.{home}"), name) if home else _import_module(f"dsref.{name}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
