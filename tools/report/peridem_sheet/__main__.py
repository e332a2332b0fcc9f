"""Shows how a laboratory's sheet is read. It prints the sheet as plain CSV, and says which columns
and units it took. peridem-mesh and peridem-report read sheets in the same way."""

import argparse
import sys
from pathlib import Path

from . import VERSION
from .cells import BadSheet
from .curves import read_compression, read_triaxial
from .sieves import read_sieves
from .table import described

READERS = {"sieve": read_sieves, "compression": read_compression, "triaxial": read_triaxial}


def main() -> None:
    parser = argparse.ArgumentParser(prog="peridem-sheet", description=__doc__)
    parser.add_argument("kind", choices=READERS, help="the kind of test that the sheet holds")
    parser.add_argument("file", metavar="FILE", type=Path, help="the sheet, as CSV or plain text")
    parser.add_argument("--version", action="version", version=VERSION)
    given = parser.parse_args()
    try:
        sheet = READERS[given.kind](given.file)
    except BadSheet as error:
        sys.exit(f"{given.file}: {error}")
    except OSError as error:
        sys.exit(f"{given.file}: cannot be read: {error.strerror}")
    print(f"{given.file}: {described(sheet)}", file=sys.stderr, flush=True)
    print(",".join(f"{quantity} ({column.unit.name})" if column.unit else quantity
                   for quantity, column in sheet.items()))
    for row in zip(*(column.values for column in sheet.values())):
        print(",".join(f"{value:.15g}" for value in row))


if __name__ == "__main__":
    main()
