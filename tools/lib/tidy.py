"""Runs clang-tidy on the files that it has not already found clean.

It runs in the top of the checkout. Most of clang-tidy's time goes into the libraries' headers, so
files with the same folder and flags are joined into one. A file that has a finding there, or a name
that clashes with another file's, is checked again. Only what a file shows alone is reported.

A clean result is kept in the cache, under a hash of all that it depends on: clang-tidy's version
and settings, the compiler's command, and each file that is read.
"""

import argparse
import hashlib
import json
import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

ROOT = Path.cwd()
CACHES = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
CLEAN = Path(os.environ.get("PERIDEM_CACHE") or CACHES / "peridem") / "tidy"
SETTINGS = (subprocess.check_output(["clang-tidy", "--version"], text=True).split("Host CPU")[0]
            + Path(".clang-tidy").read_text())
SCANNER = Path(shutil.which("clang-tidy") or "").resolve().with_name("clang-scan-deps")

# The analyzer starts from every function, but follows its paths for 10 000 steps, not 225 000.
SHALLOW = ["-Xclang", "-analyzer-inlining-mode=all",
           "-Xclang", "-analyzer-config", "-Xclang", "max-nodes=10000"]


class Source(NamedTuple):
    path: Path
    options: tuple[str, ...]    # those of clang-tidy, then "--" and the compiler's
    mark: Path                  # exists once the file has been found clean


@lru_cache(maxsize=None)
def digest(path: str) -> str:
    return hashlib.sha256(Path(path).read_bytes()).hexdigest()


def compiler_commands(build: Path) -> dict[Path, list[str]]:
    """Without the files' names, and without the precompiled header, which clang cannot read."""
    commands = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        command = re.sub(r' -Winvalid-pch -include ("[^"]*"|\S+)', "", entry["command"])
        words = shlex.split(command)
        commands[Path(entry["file"]).resolve()] = words[:words.index("-o")]
    return commands


def files_read(commands: dict[Path, list[str]]) -> dict[Path, list[str]]:
    with tempfile.NamedTemporaryFile("w") as database:
        json.dump([{"directory": str(ROOT), "file": str(path),
                    "arguments": [str(SCANNER.with_name("clang++")), *words[1:], "-c", str(path)]}
                   for path, words in commands.items()], database)
        database.flush()
        rules = subprocess.check_output([SCANNER, "-compilation-database", database.name],
                                        text=True)
    lists = [shlex.split(rule)[1:] for rule in rules.replace("\\\n", " ").splitlines()]
    return {Path(names[0]): names for names in lists}


def describe(path: Path, command: list[str], inputs: list[str], thorough: bool) -> Source:
    if path.is_relative_to(ROOT / "tests"):
        options = ["--checks=-clang-analyzer-*", "--", *command[1:]]
    else:
        options = ["--", *command[1:], *([] if thorough else SHALLOW)]
    # The key is the same in any clone.
    key = "\n".join([SETTINGS, str(thorough), *options, *map(digest, inputs)])
    return Source(path, tuple(options),
                  CLEAN / hashlib.sha256(key.replace(str(ROOT), "").encode()).hexdigest())


def tidy(path: Path, *options: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run(["clang-tidy", "--quiet", "--config-file=.clang-tidy", path, *options],
                          text=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)


def is_clean(source: Source) -> bool:
    result = tidy(source.path, *source.options)
    if result.returncode == 0:
        source.mark.touch()
    else:
        print(result.stdout, flush=True)
    return result.returncode == 0


def are_clean(group: list[Source]) -> bool:
    """The texts are copied, not included, since some checks look only at the main file."""
    if len(group) == 1:
        return is_clean(group[0])
    texts = {source: source.path.read_bytes() for source in group}
    lines = [(source, line) for source in group for line in texts[source].splitlines()]
    # The headers come first, or one file's `using namespace` would reach into the next one's.
    lines = [(source, line) for source, line in lines
             if line.startswith(b"#include") and b"\n#if" not in texts[source]] + lines
    with tempfile.NamedTemporaryFile(suffix=".cpp") as joined:
        joined.write(b"".join(line + b"\n" for _, line in lines))
        joined.flush()
        result = tidy(Path(joined.name), *group[0].options, f"-iquote{group[0].path.parent}",
                      "-ferror-limit=0")
    if result.returncode == 0:
        for source in group:
            source.mark.touch()
        return True

    numbers = re.findall(rf"^{re.escape(joined.name)}:(\d+):\d+: error", result.stdout, re.M)
    blamed = {lines[int(number) - 1][0] for number in numbers}
    if 0 < len(blamed) < len(group):
        return all([are_clean([source for source in group if source in blamed]),
                    are_clean([source for source in group if source not in blamed])])
    return all([is_clean(source) for source in group])


def groups_of(sources: list[Source], thorough: bool) -> list[list[Source]]:
    """The largest come first, so that no core is left with one at the end."""
    alike: dict[object, list[Source]] = {}
    for source in sources:
        # Highway's kernels include themselves.
        alone = thorough or source.path.name.endswith("_kernel.cpp")
        kind = source if alone else (source.path.parent, source.options)
        alike.setdefault(kind, []).append(source)
    most = 24
    return sorted((each[k:k + most] for each in alike.values() for k in range(0, len(each), most)),
                  key=len, reverse=True)


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--thorough", action="store_true",
                        help="check each file alone, with the analyzer at its full depth")
    parser.add_argument("build", type=Path, help="the folder with compile_commands.json")
    parser.add_argument("files", nargs="+", type=lambda name: Path(name).resolve())
    arguments = parser.parse_args()

    commands = compiler_commands(arguments.build)
    if absent := [str(path) for path in arguments.files if path not in commands]:
        sys.exit(f"{arguments.build}/ does not compile {', '.join(absent)}")
    inputs = files_read({path: commands[path] for path in arguments.files})
    sources = [describe(path, commands[path], inputs[path], arguments.thorough)
               for path in arguments.files]
    CLEAN.mkdir(parents=True, exist_ok=True)
    groups = groups_of([each for each in sources if not each.mark.exists()], arguments.thorough)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return all(list(pool.map(are_clean, groups)))


if __name__ == "__main__":
    sys.exit(not main())
