"""Crushes a sample through LAMMPS's Python module, and reads its damage into numpy.

usage: damage.py SAMPLE.lmp [PLUGIN]
"""

import sys

import numpy as np
from lammps import LMP_STYLE_ATOM, LMP_TYPE_VECTOR, lammps

if len(sys.argv) not in (2, 3):
    sys.exit(__doc__)

lmp = lammps(cmdargs=["-screen", "none"])
if len(sys.argv) == 3:
    lmp.command(f'plugin load "{sys.argv[2]}"')
lmp.commands_string(f"""
units       si
boundary    f f f
include     "{sys.argv[1]}"
pair_style  hybrid/overlay peridem/pmb peridem/contact
pair_coeff  * * peridem/pmb horizon $(3.015*v_spacing) bulk 2e9 gc 135
pair_coeff  * * peridem/contact friction 0.5 damping 0.1
fix         walls all wall/peridem xlo $(v_wall_xlo) xhi $(v_wall_xhi) ylo $(v_wall_ylo) &
            yhi $(v_wall_yhi) zlo $(v_wall_zlo) zhi $(v_wall_zhi) velocity 0 0 -10
fix         move all nve
fix         dt all peridem/timestep 0.8
compute     damage all peridem/damage/atom
run         0
""")

print("strain  mean damage  nodes over half broken")
for stage in range(1, 6):
    lmp.command("run $(round(0.1*(v_wall_zhi-v_wall_zlo)/10/dt))")
    # This rank's nodes, in LAMMPS's memory and order. Copy what has to outlive the next command.
    count = lmp.extract_setting("nlocal")
    damage = lmp.numpy.extract_compute("damage", LMP_STYLE_ATOM, LMP_TYPE_VECTOR)[:count]
    print(f"{stage / 10:6.1f}  {damage.mean():11.4f}  {np.count_nonzero(damage > 0.5):22}")

ids = lmp.numpy.extract_atom("id")[:count]
np.save("damage.npy", damage[np.argsort(ids)])
lmp.command("write_dump all custom final.dump id x y z c_damage modify sort id")
lmp.close()
