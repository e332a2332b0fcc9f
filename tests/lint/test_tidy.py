"""Joining files must not hide what clang-tidy finds. tools/lint runs this."""

import json
import os
import shutil
import sys
import unittest

from programs import ROOT, InFolder, run

# Two files that have this cannot be joined.
CLASH = "namespace {\nconst int SIZE = 1;\n}\n"
OLD_NULL = "int *nothing() { return 0; }\n"
NULL_READ = "int read() { int *place = nullptr; return *place; }\n"


class Tidy(InFolder):
    def tidy(self, files):
        shutil.copy(ROOT / ".clang-tidy", self.folder)
        for name, text in files.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_text(text)
        sources = [name for name in files if name.endswith(".cpp")]
        (self.folder / "compile_commands.json").write_text(json.dumps(
            [{"file": str(self.folder / name), "command": f"c++ -std=c++17 -o a.o -c {name}"}
             for name in sources]))
        return run(sys.executable, ROOT / "tools/lib/tidy.py", ".", *sources, cwd=self.folder,
                   env={**os.environ, "PERIDEM_CACHE": str(self.folder / "cache")})

    def test_each_finding_has_its_file_and_line_in_every_run(self):
        files = {"src/a.cpp": "int a;\n", "src/b.cpp": "\n" + NULL_READ,
                 "tests/c.cpp": "int c;\n", "tests/d.cpp": "\n\n" + OLD_NULL}
        for _ in range(2):
            result = self.tidy(files)
            self.fails(result, "src/b.cpp:2:43: error: Dereference of null pointer")
            self.fails(result, "tests/d.cpp:3:25: error: use nullptr")

    def test_a_clash_is_no_finding_and_hides_none(self):
        files = {"src/a.cpp": CLASH, "src/b.cpp": CLASH, "src/c.cpp": CLASH}
        self.succeeds(self.tidy(files))
        files = {name: "\n" + CLASH for name in files}
        files["src/a.cpp"] += NULL_READ
        self.fails(self.tidy(files), "src/a.cpp:5:43: error: Dereference of null pointer")

    def test_a_changed_header_is_read_again(self):
        files = {"tests/a.cpp": '#include "a.h"\n', "tests/b.cpp": '#include "a.h"\n'}
        self.succeeds(self.tidy({**files, "tests/a.h": "#pragma once\n"}))
        self.fails(self.tidy({**files, "tests/a.h": "#pragma once\ninline " + OLD_NULL}),
                   "tests/a.h:2:32: error: use nullptr")


if __name__ == "__main__":
    unittest.main()
