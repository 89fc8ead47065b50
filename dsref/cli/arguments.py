"""What must be known of the arguments before they are parsed, and the forms that Click cannot express."""

from __future__ import annotations

import os

_LISTS = {"--directives": (".dir", ".run", ".mod"), "--model": None}  # options that take several files

_PICTURES = (".svg", ".png", ".pdf", ".jpg", ".jpeg", ".gif", ".dot", ".html")


class ReaderGone(Exception):
    """A broken pipe, under a name that Click does not catch."""


def option_values(arguments: list[str], option: str) -> list[str]:
    spaced = [value for name, value in zip(arguments, arguments[1:], strict=False) if name == option]  # noqa: RUF007
    return spaced + [word.partition("=")[2] for word in arguments if word.startswith(f"{option}=")]


def engines_to_start(arguments: list[str]) -> tuple[str, ...]:
    if arguments[:1] != ["solve"] or "--help" in arguments or len(arguments) < 2:
        return ()
    engine = ["auto", *option_values(arguments, "--engine")][-1]
    return ("native", "cpsat") if engine in ("auto", "both") else (engine,)


def normalised(arguments: list[str]) -> list[str]:
    """`--model A B` repeats its option, and `--tree` takes the next word only if that names a picture."""
    words: list[str] = []
    option = None
    for word in arguments:
        if word.startswith("--tree="):
            words += ["--tree-file", word.partition("=")[2]]
        elif words[-1:] == ["--tree"] and word.lower().endswith(_PICTURES):
            words[-1:] = ["--tree-file", word]
        elif word.startswith("-") or option is None or words[-1] == option:
            if word.startswith("-"):
                option = word if word in _LISTS else None
            words.append(word)
        else:
            is_listed = not os.path.isdir(word) and word.lower().endswith(_LISTS[option] or "")
            words += [option, word] if is_listed else [word]
    return words
