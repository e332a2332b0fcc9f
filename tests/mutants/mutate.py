"""Breaks each law on purpose, and sees that a test fails. Numbers as arguments choose mutants.

One build of a copy holds all the mutants, and the environment variable PERIDEM_MUTANT wakes one.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
COPY = ROOT / "build-mutants"
SWITCH = """#include <cstdlib>
static const int peridem_mutant = std::atoi(std::getenv("PERIDEM_MUTANT"));
"""


def read_mutants():
    """Each one's file, first suites, expression and wrong expression."""
    mutants = []
    for line in Path(__file__).with_name("mutants.txt").read_text().splitlines():
        if heading := re.match(r"\[(.*)\] (.*)", line):
            file, suites = f"src/PERIDEM/peridem_{heading[1]}", heading[2].split()
        elif " => " in line:
            mutants.append((file, suites, *line.split(" => ")))
    return mutants


def mutated_sources(mutants):
    """Longer expressions go first, as they may hold shorter ones."""
    texts = {file: (ROOT / file).read_text() for file, *_ in mutants}
    wrongs = {}
    for number, (file, _, right, wrong) in sorted(enumerate(mutants, 1),
                                                  key=lambda each: -len(each[1][2])):
        if texts[file].count(right) != 1:
            raise ValueError(f"{file} has '{right}' {texts[file].count(right)} times, not once")
        texts[file] = texts[file].replace(right, f"(@{number}@({right}))")
        wrongs[number] = f"peridem_mutant == {number} ? ({wrong}) : "
    math = "src/PERIDEM/peridem_util_math.h"
    texts[math] = (ROOT / math).read_text().replace("#include <cmath>\n",
                                                    "#include <cmath>\n" + SWITCH)
    return {file: re.sub(r"@(\d+)@", lambda found: wrongs[int(found[1])], text)
            for file, text in texts.items()}


def build(mutants):
    """Files that have not changed keep their times."""
    sources = mutated_sources(mutants)
    for top in "CMakeLists.txt", "LICENSE", "cmake", "src", "tests", "tools":
        for path in [ROOT / top, *(ROOT / top).rglob("*")]:
            name = str(path.relative_to(ROOT))
            if path.is_file():
                content = sources[name].encode() if name in sources else path.read_bytes()
                if not (COPY / name).exists() or (COPY / name).read_bytes() != content:
                    (COPY / name).parent.mkdir(parents=True, exist_ok=True)
                    (COPY / name).write_bytes(content)
                    shutil.copymode(path, COPY / name)
    for command in (["-S", ".", "-B", "build", "-G", "Ninja", "-DPERIDEM_TESTS=ON",
                     "-DPERIDEM_MESH=OFF", "-Wno-dev"],
                    ["--build", "build", "--parallel", str(os.cpu_count()), "--target", "test-laws",
                     "test-runs"]):
        done = subprocess.run(["cmake", *command], cwd=COPY, text=True, capture_output=True)
        if done.returncode != 0:
            sys.exit(done.stdout + done.stderr)


def first_failure(number, suites):
    """Of the tests on one rank, or None."""
    first = ":".join(f"{suite}.*" for suite in suites)
    environment = {**os.environ, "PERIDEM_MUTANT": str(number), "GTEST_FAIL_FAST": "1",
                   "OMPI_MCA_pml": "ob1", "OMPI_MCA_ess_singleton_isolated": "1"}
    rest = f"-OtherRanks.*:Kokkos.*:{first}"
    for program, *words in (["test-laws"], ["test-runs", f"--gtest_filter={first}", "plain"],
                            ["test-runs", f"--gtest_filter={rest}", "plain"]):
        done = subprocess.run([COPY / "build" / program, *words], cwd=COPY / "build", text=True,
                              env=environment, capture_output=True)
        if done.returncode != 0:
            return (re.findall(r"\[  FAILED  \] (\S+)", done.stdout)
                    or re.findall(r"\[ RUN      \] (\S+)", done.stdout)[-1:] or [program])[0]
    return None


def main(chosen):
    mutants = read_mutants()
    build(mutants)
    if failure := first_failure(0, ["TwoNodes"]):
        sys.exit(f"{failure} fails with no mutant")
    survivors = []
    for number, (file, suites, right, wrong) in enumerate(mutants, 1):
        if number in chosen or not chosen:
            failure = first_failure(number, suites)
            survivors += [number] * (not failure)
            print(f"{number:3} {failure or 'SURVIVES'}: {Path(file).name}, {right} => {wrong}",
                  flush=True)
    sys.exit(f"No test notices the mutants {survivors}" if survivors else None)


if __name__ == "__main__":
    main(set(map(int, sys.argv[1:])))
