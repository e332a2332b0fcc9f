"""tidy.py BUILD FILE...: runs clang-tidy on the files that it has not already found clean.

It runs in the top of the checkout. A clean result is kept in the cache, under a hash of all that it
depends on: clang-tidy's version and settings, the compiler's command, and each file that is read.
"""

import hashlib
import json
import os
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache
from pathlib import Path

ROOT = Path.cwd()
CACHES = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
CLEAN = Path(os.environ.get("PERIDEM_CACHE") or CACHES / "peridem") / "tidy"
SETTINGS = (subprocess.check_output(["clang-tidy", "--version"], text=True).split("Host CPU")[0]
            + Path(".clang-tidy").read_text())


@lru_cache(maxsize=None)
def digest(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def fingerprint(entry: dict[str, str]) -> str:
    """The same in any clone."""
    words = shlex.split(entry["command"])
    del words[words.index("-o"):words.index("-o") + 2]
    rule = subprocess.check_output([*words, "-M"], cwd=entry["directory"], text=True)
    inputs = shlex.split(rule.replace("\\\n", " "))[1:]
    parts = [SETTINGS, *words, *(digest(Path(entry["directory"], name)) for name in inputs)]
    return hashlib.sha256("\n".join(parts).replace(str(ROOT), "").encode()).hexdigest()


def main(build: str, *files: str) -> int:
    commands = json.loads(Path(build, "compile_commands.json").read_text())
    entries = {Path(entry["file"]).resolve(): entry for entry in commands}
    CLEAN.mkdir(parents=True, exist_ok=True)

    def is_clean(file: str) -> bool:
        if ROOT / file not in entries:
            print(f"{file} is not compiled in {build}/")
            return False
        mark = CLEAN / fingerprint(entries[ROOT / file])
        if not mark.exists():
            tidy = subprocess.run(["clang-tidy", "-p", build, "--quiet", file], text=True,
                                  stdout=subprocess.PIPE, stderr=subprocess.STDOUT, check=False)
            if tidy.returncode != 0:
                print(tidy.stdout, flush=True)
                return False
            mark.touch()
        return True

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        return 0 if all(list(pool.map(is_clean, files))) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
