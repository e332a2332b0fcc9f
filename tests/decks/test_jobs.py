"""An experiment's solver: how it is launched, how it ends, and what the user learns of that."""

import os
import re
import signal
import subprocess
import sys
import time
import unittest
from pathlib import Path
from unittest import mock

import launching
from continuing import TINY, WithoutPages, contents
from programs import BUILD, ROOT, run

# Stands in for lmp, and does that in place of a case's run
MOCK = '#!/bin/sh\ncase "$*" in *in.crush*) {}\nesac\n'


def process_state(number):
    """Linux's letter. One that has ended counts as a zombie, also once it is gone."""
    try:
        return Path(f"/proc/{number}/stat").read_text().rpartition(") ")[2][0]
    except OSError:
        return "Z"


class Mocking(WithoutPages):
    def lmp_that(self, commands):
        return "--lmp", self.program("mock", MOCK.format(commands))


class OneAtATime(Mocking):
    def wait_for(self, condition):
        deadline = time.monotonic() + 30
        while not condition():
            self.assertLess(time.monotonic(), deadline)
            time.sleep(0.02)

    def start(self):
        """Returns the job and its solver's number. That is a launcher's child, and is silent."""
        lmp = self.lmp_that("sleep 100 & echo $! > ../number; mv ../number ../solver; wait")
        (self.folder / "solver").unlink(missing_ok=True)
        words = [*self.starter("crush"), "--output", self.folder / "out", *TINY, *lmp]
        # Some shells leave SIGTSTP ignored.
        job = subprocess.Popen(map(str, words), text=True, stdout=subprocess.PIPE,
                               stderr=subprocess.STDOUT,
                               preexec_fn=lambda: signal.signal(signal.SIGTSTP, signal.SIG_DFL))
        self.addCleanup(job.communicate)
        self.addCleanup(job.kill)
        self.wait_for((self.folder / "solver").exists)
        return job, int((self.folder / "solver").read_text())

    def test_a_second_job_is_refused_until_the_first_is_killed_with_its_solver(self):
        job, solver = self.start()
        before = contents(self.folder / "out")
        for options in ["--continue"], TINY:
            self.fails(self.conduct("crush", "out", *options),
                       f"another job is running in {self.folder / 'out'} (started as process "
                       f"{job.pid} ")
        self.assertEqual(contents(self.folder / "out"), before)

        job.kill()
        self.wait_for(lambda: process_state(solver) == "Z")
        self.succeeds(self.conduct("crush", "out", "--continue", "--lmp", BUILD / "lmp"))

    def test_the_solver_pauses_and_ends_with_the_experiment(self):
        job, solver = self.start()
        job.send_signal(signal.SIGTSTP)
        self.wait_for(lambda: process_state(solver) == process_state(job.pid) == "T")
        job.send_signal(signal.SIGCONT)
        self.wait_for(lambda: process_state(solver) != "T")
        job.terminate()
        self.assertEqual(job.wait(30), 1)
        self.assertIn("interrupted by SIGTERM.\n--continue goes on", job.stdout.read())
        self.wait_for(lambda: process_state(solver) == "Z")


class Failures(Mocking):
    def test_a_signal_is_named(self):
        failed = self.conduct("crush", "", *TINY, *self.lmp_that("kill -KILL $$"))
        self.fails(failed, "killed by SIGKILL")
        self.assertIn("--continue goes on", failed.stdout)
        self.assertIn("SIGKILL", (self.folder / "log.lammps").read_text())
        self.assertIn("SIGXFSZ", launching.ending(128 + signal.SIGXFSZ))
        self.assertIn("status 2", launching.ending(2))

    def test_so_is_the_meshers(self):
        self.program("peridem-mesh", "#!/bin/sh\nkill -KILL $$\n")
        self.fails(self.conduct("crush", "out", env={**os.environ, "PERIDEM_BUILD": self.folder}),
                   "killed by SIGKILL")

    def test_a_status_of_0_before_the_end_does_not_finish_the_run(self):
        self.fails(self.conduct("crush", "", *TINY, *self.lmp_that("touch a.restart")),
                   "stopped before its deck's end")
        self.assertEqual((self.folder / "state.txt").read_text(), "running\n")
        self.assertTrue((self.folder / "a.restart").exists())

    def test_an_error_in_the_buffer_of_another_lammps_reaches_the_screen_and_the_log(self):
        lmp = self.lmp_that(
            f"{sys.executable} -E -c 'import os; print(\"ERROR on proc 1: No\"); os._exit(1)'")
        self.fails(self.conduct("crush", "", *TINY, *lmp), "\nERROR on proc 1: No")
        self.assertIn("\nERROR on proc 1: No", (self.folder / "log.lammps").read_text())

    def test_one_that_the_launcher_drops_is_taken_from_the_log_of_this_job(self):
        lmp = self.lmp_that("printf 'LammpS RestartT\\0' > a.restart; "
                            "echo ERROR: No > log.lammps; exit 1")
        self.fails(self.conduct("crush", "", *TINY, *lmp), "\nERROR: No\n--continue goes on")
        self.fails(self.conduct("crush", "", "--continue", *self.lmp_that("exit 1")), "status 1")

    def test_our_own_lmp_leaves_none_there(self):
        self.fails(self.lmp("variable none equal 0\nprint $(1/v_none)\n"), "Divide by 0")
        self.assertIn("ERROR on proc 0: Divide by 0", (self.folder / "log.lammps").read_text())


class Launchers(WithoutPages):
    def test_mpirun_gets_only_the_flag_that_all_know_and_more_ranks_than_cores(self):
        for threads in False, True:
            words = launching.words_of(launching.mpirun(threads), 3)
            self.assertEqual(words[words.index("mpirun"):], ["mpirun", "-np", "3"])

        # As a user has it, without the variables that the tests set
        bare = {name: value for name, value in os.environ.items()
                if not re.match("(OMPI|PRTE)_MCA_(rmaps|hwloc)", name)}
        ranks = os.cpu_count() + 1
        for count, threads in (ranks, False), (2, True):
            with mock.patch.dict(os.environ, bare, clear=True):
                printed = self.succeeds(run(*launching.words_of(launching.mpirun(threads), count),
                                            "nproc"))
            self.assertEqual(len(printed.split()), count)
        self.assertEqual(printed, 2 * self.succeeds(run("nproc")))

    def test_separate_jobs_are_noticed_before_they_write(self):
        srun = self.program("srun", '#!/bin/sh\n"$@" &\n"$@"\nwait\n')
        case = self.interrupt("crush", *TINY)
        before = contents(case)
        self.fails(self.conduct("crush", "parts", "--continue", "--lmp", BUILD / "lmp",
                                "--launcher", f"'{srun}'"), "starts 2 separate jobs of one rank")
        self.assertEqual(contents(case), before)
        self.fails(run(sys.executable, ROOT / "benchmarks/memory.py", "--ranks", 2, "--grains", 1,
                       "--launcher", f"'{srun}'", cwd=self.folder), "starts 2 separate jobs")


if __name__ == "__main__":
    unittest.main()
