"""Public instances of the standard families. Every proof is compared with the published optimum."""

import json
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import dsref
from benchmarks.common import ROOT, baseline, geometric_mean, given, heading, row, solved, timed
from cp_backend.cpsat import search

LIMIT = 60  # seconds
SHORT = 10


class Entry(NamedTuple):
    path: Path
    family: str | None
    instance: int | None
    optimum: float
    is_rounded: bool = False

    @property
    def name(self):
        return self.path.name.removesuffix(".txt") + (f" #{self.instance}" if self.instance else "")

    def load(self, *model):
        return dsref.load(*model, self.path, family=self.family, instance=self.instance)

    def is_proved_by(self, answer):
        if answer.status in ("optimal", "infeasible"):
            error = abs(answer.objective - self.optimum)
            assert error <= (0.0051 if self.is_rounded else 1e-6), f"{self.name}: a wrong proof of {answer.objective}"
        return answer.status == "optimal"

    def models(self):
        """The natural ones. Decimal times take running values."""
        found = sorted(given("library/models").glob(f"{self.family}*.mod"))
        return [path for path in found if "running" in path.name] if self.is_rounded and len(found) > 1 else found


def entries(ladder_only=True):
    for found in json.loads(given("library/index.json").read_text())["instances"]:
        instance = found.get("instance") if isinstance(found.get("instance"), int) else None
        if found.get("ladder") or not ladder_only:
            yield Entry(
                given("library") / found["file"], found["family"], instance, found["optimum"], "rounded" in found
            )


def public():
    for case in json.loads(given("public/expected.json").read_text())["cases"]:
        yield Entry(given("public") / case["files"][0], None, None, case["objective"])


def _smaller():
    """One of each family."""
    return {entry.family: entry for entry in reversed(list(entries()))}.values()


def seconds_to_prove(engine, entry, *model, limit=LIMIT, **options):
    answer, seconds = solved(engine, entry.load(*model), limit, **options)
    return seconds if entry.is_proved_by(answer) else f"over {limit}"


def _number(seconds):
    return float(seconds.removeprefix("over ")) if isinstance(seconds, str) else seconds


def ladder():
    tailored, reader, ratios = baseline("tailored"), baseline("library"), []
    heading("The ladder", "instance", "model", "dsref, s", "tailored, s", "ratio, with 1 s added to each")
    for entry in entries():
        theirs = tailored.solve(entry.family, reader.read(entry.family, entry.path, entry.instance))[2]
        for model in entry.models():
            ours = seconds_to_prove("cpsat", entry, model)
            ratios.append((_number(ours) + 1) / (theirs + 1))
            row(entry.name, model.stem, ours, theirs, ratios[-1])
    row("geometric mean", "", "", "", geometric_mean(ratios))


def spellings():
    heading("Other spellings, in seconds", "instance", "the natural model", "another", "", "a third", "")
    for entry in _smaller():
        others = sorted(ROOT.glob(f"benchmarks/spellings/{entry.family}-*.mod"))
        cells = [(path.stem.partition("-")[2], seconds_to_prove("cpsat", entry, path, limit=SHORT)) for path in others]
        row(entry.name, seconds_to_prove("cpsat", entry, entry.models()[0]), *(x for cell in cells for x in cell))


def everything():
    heading("The whole library, 5 s each", "instances", "proved", "wrong")
    times = [seconds_to_prove("cpsat", entry, entry.models()[0], limit=5) for entry in entries(ladder_only=False)]
    row(len(times), sum(isinstance(seconds, float) for seconds in times), 0)  # a wrong one would have been an error


def settings():
    """What cp_backend/cpsat/tuning.py chooses, against one choice for all."""
    changes = {
        "chosen": {},
        "1 worker, no LP": {"num_workers": 1, "linearization_level": 0},
        "1 worker, full LP": {"num_workers": 1, "linearization_level": 2},
        "8 workers": {"num_workers": 8, "linearization_level": 1},
    }
    heading("CP-SAT's settings, in seconds", "instance", *changes)
    chosen = search.parameters
    for entry in _smaller():
        cells = []
        for change in changes.values():
            with mock.patch.object(search, "parameters", lambda *found, change=change: chosen(*found) | change):
                times = (seconds_to_prove("cpsat", entry, entry.models()[0], limit=3, seed=seed) for seed in range(3))
                cells.append(geometric_mean(map(_number, times)))
        row(entry.name, *cells)


def confirmed():
    heading("solve --confirm", "instance", "confirmed by", "s", "certificate, kB")
    for entry in (*public(), *entries()):
        result, seconds = timed(dsref.solve, entry.load(), confirm=True, time_limit=LIMIT)
        entry.is_proved_by(result)
        size = result.certification.bytes if result.certification else None
        row(entry.name, result.confirmed_by or "nothing", seconds, f"{size // 1000:,}" if size else "")


def directives():
    heading("The native engine with the bundled directives", "instance", "s")
    for entry in (*public(), *entries()):
        row(entry.name, seconds_to_prove("native", entry, limit=2 * SHORT))


def salesman():
    heading("The salesman", "instance", "dsref, s", "by hand, s", "ratio")
    for entry in (entry for entry in public() if entry.path.stem in ("bays29", "att48", "berlin52", "eil76")):
        values = entry.load().values
        matrix = [[values["leg"][a, b] for b in values["CITIES"]] for a in values["CITIES"]]
        ours, theirs = [], []
        for _ in range(3):
            (length, _), seconds = timed(baseline("held_karp").salesman, matrix)
            assert length == entry.optimum
            theirs.append(seconds)
            ours.append(_number(seconds_to_prove("native", entry)))
        row(entry.name, min(ours), min(theirs), min(ours) / min(theirs))
