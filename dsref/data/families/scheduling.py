"""Job shops and flow shops (OR-Library, Taillard), and OR-Library's weighted tardiness."""

from __future__ import annotations

import re

from dsref.data.families.numerals import Data, Numerals, matrix, vector
from dsref.errors import InputError, Source, Span
from dsref.language.text import plain_path

_TAILLARD = re.compile(r"\s*number of jobs, *number of machines[^\n]*\n([^\n]*)\n\s*processing times *:?", re.I)
_SIZES = re.compile(r"^[ \t]*\d+[ \t]+\d+[ \t]*$", re.M)
_INSTANCE = re.compile(r"^[ \t]*instance\b", re.M)
_USUAL_JOBS, _USUAL_PROBLEMS = (40, 50, 100), 125  # of OR-Library's files for tardiness


def _stretches(source: Source) -> list[Span]:
    """Where each shop's numbers stand. OR-Library's files hold many, each under `instance NAME` and a description."""
    text, starts = source.text, [match.end() for match in _INSTANCE.finditer(source.text)]
    if not starts:
        return [Span(source, 0, len(text))]
    found = []
    for start, end in zip(starts, [*starts[1:], len(text)]):
        if sizes := _SIZES.search(text, start, end):
            rule = re.compile(r"^[ \t]*(?:\+{3}|instance\b|END OF)", re.M).search(text, sizes.end(), end)
            found.append(Span(source, sizes.start(), rule.start() if rule else end))
    return found or [Span(source, 0, len(text))]


def _shop(span: Span, family: str) -> Data:
    """The numbers of jobs and machines, then for each job its steps: a machine, from 0, and a time."""
    numerals = Numerals(span, family)
    jobs, machines = numerals.whole("the number of jobs"), numerals.whole("the number of machines")
    route, time = {}, {}
    for job in range(1, jobs + 1):
        for step in range(1, machines + 1):
            machine = route[job, step] = 1 + numerals.whole(f"the machine of step {step} of job {job}", 0, machines - 1)
            if (job, machine) in time:
                raise numerals.error(f"job {job} comes to machine {machine - 1} twice")
            if family == "flowshop" and machine != step:
                raise numerals.error(f"job {job} does not take the machines in their order, as in a job shop")
            (time[job, machine],) = numerals.amounts(1, f"the time of step {step} of job {job}")
    numerals.finish(f"its {jobs:,} jobs")
    return {"n": jobs, "m": machines, "route": route, "time": dict(sorted(time.items()))}


def job_shop(source: Source) -> list[Data]:
    return [_shop(span, "jobshop") for span in _stretches(source)]


def is_taillard_flow_shop(source: Source) -> bool:
    return _TAILLARD.match(source.text) is not None


def _by_machines(sizes: Numerals, times: Numerals) -> Data:
    jobs, machines = sizes.whole("the number of jobs"), sizes.whole("the number of machines")
    by_machine = matrix(times.amounts(jobs * machines, "the processing times"), machines, jobs)
    times.finish("its processing times")
    return {"n": jobs, "m": machines, "time": dict(sorted(((j, k), x) for (k, j), x in by_machine.items()))}


def flow_shop(source: Source) -> list[Data]:
    """As a job shop in which every job takes the same route; or as Taillard has it, with a row for each machine."""
    if is_taillard_flow_shop(source):
        heads = list(_TAILLARD.finditer(source.text))
        ends = [*(head.start() for head in heads[1:]), len(source.text)]
        spans = [(Span(source, *head.span(1)), Span(source, head.end(), end)) for head, end in zip(heads, ends)]
        return [_by_machines(Numerals(sizes, "flowshop"), Numerals(times, "flowshop")) for sizes, times in spans]
    shops = [_shop(span, "flowshop") for span in _stretches(source)]
    return [{name: value for name, value in shop.items() if name != "route"} for shop in shops]


def _jobs_in(source: Source, numbers: int) -> int:
    """The file does not say. OR-Library's hold 125 problems, and are named for their jobs, as wt40 is."""
    if named := re.match(r"wt(\d{1,6})(?!\d)", plain_path(source.name).name, re.I):
        return max(1, int(named[1]))
    for jobs in _USUAL_JOBS:
        if numbers == 3 * jobs * _USUAL_PROBLEMS:
            return jobs
    widths = [len(line.split()) for line in source.text.split("\n") if line.strip()]
    if len(widths) == 3 and len(set(widths)) == 1:
        return widths[0]
    hint = "name it for that number, as wt40.txt is, or give one problem on three lines"
    raise InputError("nothing shows how many jobs each problem of this file has", Span(source, 0, 1), hint)


def tardiness(source: Source) -> list[Data]:
    """For each problem the jobs' times, then their weights, then their due dates."""
    numerals, found = Numerals.of(source, "tardiness"), list[Data]()
    jobs = _jobs_in(source, numerals.left)
    while numerals.left or not found:
        of = f"of problem {len(found) + 1}"
        times, weights = numerals.amounts(jobs, f"the times {of}"), numerals.amounts(jobs, f"the weights {of}")
        due = numerals.take(jobs, f"the due dates {of}")
        found.append({"n": jobs, "duration": vector(times), "penalty": vector(weights), "due": vector(due)})
    return found
