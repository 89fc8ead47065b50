"""What ships in the package `corpora`: the examples and the conformance cases."""

from __future__ import annotations

from importlib.resources import files
from pathlib import Path

from dsref.errors import InputError, suggest


def bundled(name: str) -> Path:
    return Path(str(files("corpora"))) / name


def example_names() -> list[str]:
    return sorted(path.name for path in bundled("examples").iterdir() if path.is_dir() and path.name[0].isalpha())


def example_files(name: str) -> list[Path]:
    if name not in (names := example_names()):
        raise InputError(f"there is no example {name}", hint=suggest(name, names) or f"choose {', '.join(names)}")
    order = (".mod", ".dir", ".dat", ".py")
    return sorted(
        (p for p in bundled(f"examples/{name}").iterdir() if p.suffix in order), key=lambda p: order.index(p.suffix)
    )
