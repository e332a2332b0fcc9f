"""check_tree.py TREE: runs a LAMMPS tree's own checks, and fails on what they find in PERIDEM."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from pages import NAMES

SETTINGS = """
import sys
sys.path.append({config!r})
from LAMMPSLexer import LAMMPSLexer
from sphinx.highlighting import lexers
lexers["LAMMPS"] = LAMMPSLexer(startinline=True)
extensions = ["sphinxcontrib.spelling"]
exclude_patterns = ["accel_styles.rst"]
spelling_lang, spelling_warning = "en_US", True
spelling_ignore_contributor_names = spelling_ignore_importable_modules = False
spelling_word_list_filename = {words!r}
"""


def findings(folder: Path, *command: object) -> list[str]:
    """A tree may have faults of its own. Some of its checks print theirs, and still succeed."""
    done = subprocess.run(list(map(str, command)), cwd=folder, text=True, stdout=subprocess.PIPE,
                          stderr=subprocess.STDOUT, errors="replace",
                          env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"})
    lines = done.stdout.replace(str(folder.parent), "").splitlines()
    if "Traceback" in done.stdout or "No rule to make" in done.stdout:
        return lines
    return [line for line in lines if "peridem" in line.lower()]


def sphinx(tree: Path, builder: str) -> list[str]:
    """On our pages alone, beside empty ones with the names of LAMMPS's to which they link."""
    source, config = tree / "doc/src", tree / "doc/utils/sphinx-config"
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        for page in *NAMES.values(), "accel_styles":
            shutil.copy(source / f"{page}.rst", work)
        shutil.copytree(source / "JPG", work / "JPG",
                        ignore=lambda _, names: [each for each in names if "peridem" not in each])
        text = "".join(path.read_text() for path in work.glob("*.rst"))
        for page in set(re.findall(r":doc:`[^`]*<(\w+)>`", text)) - set(NAMES.values()):
            if (source / f"{page}.rst").exists():
                (work / f"{page}.rst").write_text("Page\n====\n")
        (work / "index.rst").write_text(".. toctree::\n   :glob:\n\n   *\n")
        (work / "conf.py").write_text(
            SETTINGS.format(config=str(config), words=str(config / "false_positives.txt")))
        done = subprocess.run([sys.executable, "-B", "-m", "sphinx", "-q", "-N", "-b", builder, ".",
                               "built"], cwd=work, text=True, capture_output=True)
    return done.stderr.splitlines() or ["Sphinx failed"] * (done.returncode != 0)


def main(tree: Path) -> bool:
    doc, python = tree / "doc", sys.executable
    results = {script.name: findings(tree / "src", python, script, "..")
               for script in sorted(tree.glob("tools/coding_standard/*.py"))
               if script.stem != "versiontags"}    # it is for the day of a release
    for script in "check-styles.py", "check-packages.py":
        results[script] = findings(doc, python, f"utils/{script}", "-s", "../src", "-d", "src")
    results["anchor_check"] = findings(
        doc, python, "utils/converters/lammpsdoc/rst_anchor_check.py", *doc.glob("src/*.rst"))
    for target in "char_check", "role_check":
        results[target] = findings(doc, "make", "--ignore-errors", "BUILDDIR=.", target)
    for builder in "html", "spelling":
        results[builder] = sphinx(tree, builder)
    for name, lines in results.items():
        print(f"{name}: {'FAILED' if lines else 'passed'}", *lines, sep="\n  ")
    return not any(results.values())


if __name__ == "__main__":
    sys.exit(not main(Path(sys.argv[1]).resolve()))
