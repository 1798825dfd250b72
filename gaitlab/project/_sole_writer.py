"""One writer at a time, in a folder whose locks do not work.

The writer makes one file, and changes it every second. Whoever finds it unchanged for long enough, by their own
clock, takes its place. The writer looks before each transaction whether the file is still its own.
"""

import json
import threading
import time
from contextlib import suppress
from dataclasses import asdict

from gaitlab.messages import Message
from gaitlab.project._errors import NotNow
from gaitlab.project._presence import SOLE_WRITER, Presence, Writer, read_writer

BEAT_S = 1.0  # our choice
SILENCE_S = 12.0  # our choice: many missed beats, and a wait that someone who opens a project will bear


class SoleWriter(Presence):
    has_locks = False
    _left: threading.Event | None = None

    def join(self) -> None:
        """Raises NotNow if there is a writer already, or OSError."""
        self.folder.mkdir(exist_ok=True)
        self.await_turn()
        try:
            with (self.folder / SOLE_WRITER).open("x", encoding="utf-8") as file:
                file.write(self._state(0))
        except FileExistsError:
            raise self._taken() from None
        for token in self._listed():  # their locks cannot be seen from here, so they are told to stop
            self._remove(token)
        self._stop_beating()
        self._left = threading.Event()
        threading.Thread(target=self._beat, args=(self._left,), daemon=True).start()

    def await_turn(self) -> None:
        """Remove the file of a writer who has crashed. Raises NotNow if they are alive."""
        first = self._read()
        deadline = time.monotonic() + SILENCE_S
        while (latest := self._read()) is not None:
            if latest != first:
                raise self._taken()
            if time.monotonic() > deadline:
                (self.folder / SOLE_WRITER).unlink(missing_ok=True)
                return
            time.sleep(BEAT_S / 4)

    def leave(self) -> None:
        self._stop_beating()
        with suppress(OSError):
            if self._is_mine():
                (self.folder / SOLE_WRITER).unlink()

    def confirm(self, *, thorough: bool = False, insist: bool = False) -> None:
        if self._is_mine():
            return
        if self._read() is not None and not insist:
            raise self._struck_off(read_writer(self.folder / SOLE_WRITER))
        self.join()

    def is_alive(self, token: str) -> bool:
        return token == self.token

    def others(self) -> list[Writer]:
        return []

    def _beat(self, left: threading.Event) -> None:
        beats = 0
        while not left.wait(BEAT_S):
            beats += 1
            with suppress(OSError), (self.folder / SOLE_WRITER).open("r+b") as file:
                if self.token.encode() in file.read():
                    file.seek(0)
                    file.write(self._state(beats).encode())  # never shorter, so the token is there throughout

    def _stop_beating(self) -> None:
        if self._left is not None:
            self._left.set()

    def _state(self, beats: int) -> str:
        return json.dumps({"token": self.token, **asdict(Writer(self.me.login, self.me.computer)), "beats": beats})

    def _read(self) -> bytes | None:
        try:
            return (self.folder / SOLE_WRITER).read_bytes()
        except FileNotFoundError:
            return None

    def _is_mine(self) -> bool:
        return self.token.encode() in (self._read() or b"")

    def _taken(self) -> NotNow:
        writer = read_writer(self.folder / SOLE_WRITER)
        return NotNow(self.folder.parent, Message("project.because_sole_writer", who=writer.name))
