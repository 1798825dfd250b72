"""A running job's link to whoever started it: progress, cancellation and spare threads."""

import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TypeVar

from gaitlab.messages import Message, Term
from gaitlab.model import Cancelled, NotAvailable, Result, Scalar, Trial

T = TypeVar("T")
R = TypeVar("R")

Analyser = Callable[[str, Sequence[Trial], Mapping[str, Scalar], "Context"], Result]


def _start_thread(work: Callable[[], None]) -> None:
    threading.Thread(target=work, daemon=True).start()


@dataclass(frozen=True)
class Context:
    """What ``run`` is handed beside its trials. ``Context()`` runs on one thread and reports to nobody.

    The engine fills it in: ``on_progress`` is called with the fraction done and a text, the event ``cancelled`` is set
    by the user, ``workers`` is the number of threads, ``spawn`` offers work to another thread, and ``analyser`` runs
    other analyses.
    """

    on_progress: Callable[[float, str], None] | None = None
    cancelled: threading.Event = field(default_factory=threading.Event)
    workers: int = 1
    spawn: Callable[[Callable[[], None]], object] = _start_thread
    analyser: Analyser | None = None

    def check(self) -> None:
        """Raise Cancelled if the user has asked to stop. Call this, or ``progress``, several times a second."""
        if self.cancelled.is_set():
            raise Cancelled

    def progress(self, fraction: float, text: str = "") -> None:
        """Report the ``fraction`` done, from 0 to 1, with a short ``text``. Raises Cancelled as ``check`` does."""
        self.check()
        if self.on_progress is not None:
            self.on_progress(fraction, text)

    def part(self, start: float, end: float) -> "Context":
        """A context whose progress from 0 to 1 is this one's from ``start`` to ``end``."""
        return replace(self, on_progress=lambda fraction, text: self.progress(start + (end - start) * fraction, text))

    def quiet(self) -> "Context":
        """A context for one item of ``map``: it can be cancelled, but reports nothing and uses one thread."""
        return replace(self, on_progress=None, workers=1)

    def analyse(self, analysis: str, trials: Sequence[Trial], **settings: Scalar) -> Result:
        """The result of the installed ``analysis`` with that id on the ``trials``, with any ``settings`` by name."""
        if self.analyser is None:
            raise NotAvailable(Message("contract.no_analyser", analysis=Term(analysis)))
        return self.analyser(analysis, trials, settings, self)

    def map(self, function: Callable[[T], R], items: Iterable[T]) -> list[R]:
        """``function`` of each of the ``items``, on up to ``workers`` threads, in their order. Reports progress.

        The calling thread works too and waits only for items that another thread has begun, so this cannot
        deadlock on a full pool.
        """
        todo = list(items)
        results: dict[int, R] = {}
        errors: list[BaseException] = []
        changed = threading.Condition()
        taken = busy = 0

        def work() -> None:
            nonlocal taken, busy
            while True:
                with changed:
                    if errors or taken == len(todo):
                        return
                    index = taken
                    taken += 1
                    busy += 1
                try:
                    self.check()
                    results[index] = function(todo[index])
                    self.progress(len(results) / len(todo))
                except BaseException as error:
                    errors.append(error)
                finally:
                    with changed:
                        busy -= 1
                        changed.notify_all()

        for _ in range(min(self.workers, len(todo)) - 1):
            self.spawn(work)
        work()
        with changed:
            changed.wait_for(lambda: busy == 0)
        if errors:
            raise errors[0]
        return [results[index] for index in range(len(todo))]
