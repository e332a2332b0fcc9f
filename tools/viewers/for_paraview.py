"""pvbatch for_paraview.py FRAMES.pvd PICTURE.png: the last frame's nodes, coloured by fragment.

It also saves the scene as PICTURE.pvsm, for ParaView's File > Load State.
"""

import sys
from pathlib import Path

from paraview import simple as pv

if len(sys.argv) != 3 or not Path(sys.argv[1]).is_file():
    sys.exit(__doc__)
frames = pv.OpenDataFile(str(Path(sys.argv[1]).resolve()))
fragment = next((name for name in frames.PointData.keys() if "frag" in name.lower()), None)
if not fragment or "radius" not in frames.PointData.keys():
    sys.exit(f"{sys.argv[1]} needs the fields radius and c_fragment, of peridem/fragment/atom")

# A label is a node's ID. Neighbours have similar ones, which the golden ratio scatters.
turns = f'"{fragment}" * 0.618033988749895'
nodes = pv.Calculator(Input=frames, ResultArrayName="hue", Function=f"{turns} - floor({turns})")
view = pv.CreateRenderView(ViewSize=[1000, 1000], UseColorPaletteForBackground=0,
                           Background=[1, 1, 1])
shown = pv.Show(nodes, view, Representation="Point Gaussian")
shown.ScaleByArray, shown.SetScaleArray, shown.UseScaleFunction = 1, ["POINTS", "radius"], 0
shown.GaussianRadius = 1.2    # over each node's own, so that they hide the gaps between them
pv.ColorBy(shown, ("POINTS", "hue"))
colours = pv.GetColorTransferFunction("hue")
colours.ApplyPreset("Turbo")
colours.RescaleTransferFunction(0, 1)

scene = pv.GetAnimationScene()
scene.UpdateAnimationUsingDataTimeSteps()
scene.GoToLast()
view.CameraPosition, view.CameraFocalPoint, view.CameraViewUp = [2, -3, 1.5], [0, 0, 0], [0, 0, 1]
pv.ResetCamera(view)
pv.SaveScreenshot(sys.argv[2], view)
pv.SaveState(str(Path(sys.argv[2]).with_suffix(".pvsm")))
