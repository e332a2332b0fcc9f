"""The programs that an experiment starts. They end with it, however it ends."""

import os
import signal
import subprocess
from contextlib import contextmanager
from functools import partial
from typing import Any, Iterator, Optional, Sequence

# Leads the programs' process group. Its input closes even if the experiment gets SIGKILL. A
# launcher then has some seconds to end its ranks, which may be on other machines.
GUARD = 'trap "" HUP INT TERM TSTP; read -r _; kill -TERM 0; sleep 10; kill -KILL 0'
ENDING = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


class Interrupted(BaseException):
    """Its message is the signal's name."""


class Processes:
    """A context, for the main thread. Any thread may start programs in it."""

    def __init__(self, lock: int) -> None:
        """The programs inherit that descriptor, so its lock lasts as long as any of them."""
        self.lock = lock
        self.running: set[object] = set()
        self.interruption: Optional[Interrupted] = None

    def __enter__(self) -> "Processes":
        self.guard = subprocess.Popen(["sh", "-c", GUARD], stdin=subprocess.PIPE,
                                      stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
                                      preexec_fn=os.setpgrp)
        self.handlers = {each: signal.signal(each, self.interrupt if each in ENDING else self.pause)
                         for each in (*ENDING, signal.SIGTSTP)
                         if signal.getsignal(each) != signal.SIG_IGN}    # as under nohup
        return self

    def __exit__(self, *_: object) -> None:
        for each, handler in self.handlers.items():
            signal.signal(each, handler)
        assert self.guard.stdin
        (os.killpg if self.guard.stdin.closed else os.kill)(self.guard.pid, signal.SIGKILL)
        self.guard.wait()
        self.guard.stdin.close()

    def stop(self) -> None:
        assert self.guard.stdin
        self.guard.stdin.close()

    def interrupt(self, number: int, _: object) -> None:
        """A program that runs is seen to its end first, so that it writes nothing afterwards."""
        self.interruption = Interrupted(signal.Signals(number).name)
        self.stop()
        if not self.running:
            raise self.interruption

    def pause(self, number: int, _: object) -> None:
        os.killpg(self.guard.pid, number)
        os.kill(os.getpid(), signal.SIGSTOP)
        os.killpg(self.guard.pid, signal.SIGCONT)

    @contextmanager
    def start(self, command: Sequence[object], **settings: Any) -> Iterator[subprocess.Popen[str]]:
        """The settings are those of Popen. The program has ended when the context does."""
        if self.interruption:
            raise self.interruption
        with subprocess.Popen([str(word) for word in command], stdin=subprocess.DEVNULL,
                              text=True, errors="replace", pass_fds=[self.lock],
                              preexec_fn=partial(os.setpgid, 0, self.guard.pid),
                              **settings) as program:
            self.running.add(program)
            try:
                yield program
            except BaseException:
                self.stop()
                raise
            finally:
                self.running.remove(program)
        if self.interruption:
            raise self.interruption

    def run(self, command: Sequence[object], **settings: Any) -> subprocess.CompletedProcess[str]:
        with self.start(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                        **settings) as program:
            printed = program.communicate()
        return subprocess.CompletedProcess(program.args, program.returncode, *printed)
