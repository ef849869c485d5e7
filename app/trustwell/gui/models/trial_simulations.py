"""The simulations behind What if: a quick estimate, and the wells on the study's simulator."""

from dataclasses import dataclass
from threading import Event

from trustwell.errors import CancelledError, UnsupportedError
from trustwell.runs.evaluation import Evaluation, evaluate, search_simulator
from trustwell.runs.events import Notice, Progress
from trustwell.runs.simulator_roles import COMPILING
from trustwell.study.schema import Study


@dataclass(eq=False)
class Trial:
    """Its worker writes here how far it has come, for the window to read."""

    study: Study
    asked: bool = False
    frames: int = 0
    delay: float = 0.0
    is_compiling: bool = False
    progress: Progress | None = None

    def simulate(self, cancel: Event) -> Evaluation | None:
        """Unasked, only the built-in engine is quick enough."""
        if cancel.wait(self.delay):
            raise CancelledError
        try:
            if not self.asked and search_simulator(self.study, cancel) != "builtin":
                return None
        except UnsupportedError:
            return None
        return evaluate(
            self.study, None, self.frames, cancel, on_notice=self._note, on_progress=self._advance
        )

    def _note(self, notice: Notice) -> None:
        self.is_compiling |= notice.text == COMPILING

    def _advance(self, progress: Progress) -> None:
        self.progress = progress


def screened(study: Study) -> Study:
    """The first realization on the screening model, which takes any deck."""
    return study.changed(
        deck=study.decks[0],
        realizations=(),
        simulator="builtin",
        builtin=study.builtin.changed(accuracy="screening"),
        objective=study.objective.changed(min_realizations=None),
    )
