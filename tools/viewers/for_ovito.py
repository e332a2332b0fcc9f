"""python3 for_ovito.py RUN FILE.dump: a run's frames in one file, coloured by fragment.

`ovito FILE.dump` shows it. The free OVITO runs no scripts and does not read the frames of dump
peridem/vtk, so the file is a LAMMPS dump that holds the colours.
"""

import sys
from pathlib import Path

import numpy as np

sys.path.append(str(Path(__file__).resolve().parents[1] / "report"))
from peridem_report.frames import Frame, field, find_frames  # noqa: E402
from peridem_report.scene import fragment_colours  # noqa: E402
from peridem_report.tables import BadInput  # noqa: E402


def as_text(frame: Frame) -> str:
    nodes = frame.read()
    fragment = field(nodes, "frag")
    if fragment is None or not {"points", "radius"} <= set(nodes):
        raise BadInput(f"{frame.path} needs the fields x y z, radius and c_fragment")
    points, radius = nodes["points"], nodes["radius"]
    others = [name for name in nodes if nodes[name].ndim == 1 and name not in ("x", "y", "z")]
    rows = np.column_stack([points, fragment_colours(fragment, nodes.get("mol")),
                            *(nodes[name] for name in others)])
    box = np.column_stack([points.min(axis=0) - radius.max(), points.max(axis=0) + radius.max()])
    return "\n".join([
        "ITEM: TIMESTEP", str(frame.step), "ITEM: NUMBER OF ATOMS", str(len(rows)),
        "ITEM: BOX BOUNDS ff ff ff", *(f"{low} {high}" for low, high in box),
        "ITEM: ATOMS x y z Color.R Color.G Color.B " + " ".join(others),
        *(" ".join(f"{value:.12g}" for value in row) for row in rows), ""])


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    try:
        frames = find_frames(Path(sys.argv[1]), [])
        if not frames:
            raise BadInput(f"{sys.argv[1]} has no frames")
        with open(sys.argv[2], "x") as file:
            file.writelines(map(as_text, frames))
    except (BadInput, OSError) as error:
        sys.exit(f"for_ovito.py: {error}")
