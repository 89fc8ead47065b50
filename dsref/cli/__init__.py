"""Private: the command line, with one thin file for each command.

Start at `main` below, then `app.py`.
"""

from __future__ import annotations

import json
import os
import signal
import sys
from contextlib import suppress

from dsref.cli.arguments import ReaderGone, engines_to_start, normalised, option_values
from dsref.errors import InputError
from dsref.limits import make_room, set_limit
from dsref.solving.processes import Pool


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError):
            stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), _leave)
    try:
        status = run(sys.argv[1:])
        sys.stdout.flush()
    except KeyboardInterrupt:
        status = 130
    except (BrokenPipeError, ReaderGone):  # the reader has all that it wants
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 141
    sys.exit(status)


def _leave(number: int, _: object) -> None:
    """Unwind, so that engines are ended and scratch files removed."""
    raise SystemExit(128 + number)


def run(arguments: list[str]) -> int:
    try:
        for setting in option_values(arguments, "--limit"):
            set_limit(*setting.partition("=")[::2])
        if "--traceback" in arguments:
            os.environ["DSREF_TRACEBACK"] = "1"
        make_room()
        with Pool(*engines_to_start(arguments)) as pool:  # the engines start up while the files are read
            from dsref.cli.app import app

            app.main(normalised(arguments), prog_name="dsref", obj=pool)
    except SystemExit as ending:
        return ending.code if isinstance(ending.code, int) else 0
    except InputError as error:
        from dsref.report.display import show_error

        show_error(error)
        if "--json" in arguments:
            places = (InputError(*diagnostic) for diagnostic in error._diagnostics)
            found = [{key: getattr(x, key) for key in ("file", "line", "column", "message", "hint")} for x in places]
            print(json.dumps({"format": 1, "status": "error", "errors": found}))
        return 2
    return 0
