"""Corpora of instances with reference answers: `generate`, `build` and `check`."""

from dsref.oracle.corpus.commands import CorpusReport, build, check, generate

__all__ = ["CorpusReport", "build", "check", "generate"]
