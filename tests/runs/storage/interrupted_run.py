"""Runs a study in forked processes that are killed, or run out of disk, and then to its end.

Forking spares each attempt the imports. Prints one JSON object.
"""

import json
import os
import random
import resource
import signal
import sys
import time
from pathlib import Path

from trustwell import TrustwellError, load_run, load_study, resume, run
from trustwell.runs.storage.run_folder import is_run
from trustwell.simulators.builtin import BuiltinSimulator
from trustwell.simulators.restarts import RestartingSimulator


def note(name, text):
    with open(name, "a") as notes:  # noqa: PTH123
        notes.write(f"{text}\n")


def count_simulations():
    for simulator in (BuiltinSimulator, RestartingSimulator):

        def noting(self, scenario, cancel, simulate=simulator.simulate):
            if not getattr(self, "_approximates", False):
                note("begun", len(scenario.wells))
            return simulate(self, scenario, cancel)

        simulator.simulate = noting


def go_on(study, on_event=None):
    if is_run("run"):
        return resume("run", workers=2, on_event=on_event)
    return run(study, "run", workers=2, on_event=on_event)


def announced(event):
    if hasattr(event, "purpose"):
        note("announced", event.number)


def lines(name):
    return Path(name).read_text().splitlines() if Path(name).exists() else []


def stored():
    return set(load_run("run").simulations) if is_run("run") else set()


def killed(study, simulations, delay):
    """Killed `delay` seconds after it has begun so many more simulations."""
    begun = len(lines("begun"))
    if not (child := os.fork()):
        go_on(study, announced)
        signal.pause()
    deadline = time.monotonic() + 120
    while len(lines("begun")) < begun + simulations and time.monotonic() < deadline:
        time.sleep(0.001)
    time.sleep(delay)
    os.kill(child, signal.SIGKILL)
    os.waitpid(child, 0)


def out_of_disk(study, size):
    if not (child := os.fork()):
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)
        resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))
        try:
            go_on(study, announced)
        except TrustwellError as error:
            note("errors", error)
        finally:
            os._exit(0)
    os.waitpid(child, 0)


def main(study_file, mishap, times):
    study, chance, lost = load_study(study_file), random.Random(0), set()
    whole = run(study, "whole", workers=2)
    count_simulations()
    seconds = whole.seconds / whole.simulations
    for attempt in range(1, int(times) + 1):
        if mishap == "kill":
            killed(study, chance.randint(0 if int(times) > 5 else 2, 4), chance.uniform(0, seconds))
        else:
            out_of_disk(study, 30_000 * attempt)
        lost |= {int(number) for number in lines("announced")} - stored()
    before_the_end = len(stored())
    go_on(study)
    facts = {"lost": sorted(lost), "stored": before_the_end, "errors": lines("errors")}
    print(json.dumps({**facts, "begun": len(lines("begun"))}))


if __name__ == "__main__":
    main(*sys.argv[1:])
