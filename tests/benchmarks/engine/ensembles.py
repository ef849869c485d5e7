"""Memory and time with many realizations of Drogon: its five, each under several names."""

import tempfile
import time
from pathlib import Path

from tests.benchmarks.common import in_new_process, public_file
from tests.benchmarks.engine.measuring import heading, memory, row, timed
from trustwell import load_study
from trustwell.simulators.choice import create_simulator
from trustwell.study.case import open_case


def drogon(counts=(5, 100)):
    heading(
        "realizations",
        "opening, s each",
        "first screening run, s",
        "later ones, s",
        "peak memory, MB",
    )
    for count in counts:
        row(count, *in_new_process(_measured, count))


def _measured(count):
    study = load_study(public_file("drogon-ensemble"))
    with tempfile.TemporaryDirectory() as folder:
        decks = []
        for number in range(count):
            deck = study.decks[number % len(study.decks)]
            Path(folder, str(number)).symlink_to(deck.parent)
            decks.append(Path(folder, str(number), deck.name))
        started = time.process_time()
        case = open_case(study.changed(deck=decks[0], realizations=decks))
    case.check()
    simulators = [create_simulator("builtin", m, accuracy="screening") for m in case.models]
    opening = (time.process_time() - started) / count

    def mean_seconds(numbers):
        started = time.process_time()
        for number in numbers:
            case.value(timed(simulators[number], case.scenario(None, number))[0], None, number)
        return (time.process_time() - started) / len(numbers)

    first, later = mean_seconds(range(count)), mean_seconds(range(min(count, 10)))
    return f"{opening:.2f}", f"{first:.2f}", f"{later:.2f}", f"{memory('VmHWM') / 1e6:,.0f}"
