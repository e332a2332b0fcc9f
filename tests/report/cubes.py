"""Scripts for two brittle cubes of 4 x 4 x 4 nodes, one on the other, in units near 1."""

SETTINGS = """
fix           grain all property/atom mol ghost yes
neighbor      0.4 bin
neigh_modify  delay 0 every 1 check yes
comm_modify   vel yes
"""
STYLES = """
pair_style    hybrid/overlay peridem/pmb peridem/contact
pair_coeff    * * peridem/pmb horizon 2 youngs 1 stretch 0.004
pair_coeff    * * peridem/contact friction 0.5 damping 0.1
fix           walls all wall/peridem xlo -1 xhi 5 ylo -1 yhi 5 zlo -0.5 zhi 8.5 velocity 0 0 -0.1
fix           move all nve
compute       damage all peridem/damage/atom
compute       fragment all peridem/fragment/atom
"""
# On three ranks the last one is empty.
START = """
units         si
boundary      f f f
processors    * 1 1
atom_style    sphere
atom_modify   map array
region        box block -2 10 -2 6 -2 10
create_box    1 box
""" + SETTINGS + """
lattice       sc 1 origin 0.5 0.5 0.5
region        both block 0 4 0 4 0 8
region        upper block 0 4 0 4 4 8
create_atoms  1 region both
set           group all mol 1 diameter $((6/PI)^(1/3)) density 1
set           region upper mol 2
timestep      0.125
""" + STYLES


def resume(path):
    return f"read_restart {path}" + SETTINGS + STYLES
