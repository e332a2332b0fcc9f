// SPDX-License-Identifier: GPL-2.0-only
#include "cli/options.h"

#include "shapes/built_in.h"

namespace peridem::mesh {

std::string usage()
{
  return R"(Turns scans and shapes of grains into peridynamic nodes for LAMMPS.

  peridem-mesh grain SOURCE (--spacing H | --nodes N) [options] -o NAME.data
  peridem-mesh pack SOURCE... --count N (--spacing H | --nodes N) [options] -o NAME.data
  peridem-mesh combine A.data [--turn AXIS,DEGREES] [--shift X,Y,Z] B.data ... -o NAME.data

The command grain meshes one grain, or a scanned assembly, and leaves it where it stands.
The command pack arranges many grains in a container. The command combine joins samples;
each is first turned about the origin and then shifted.

A SOURCE is a file or a folder of files. A file may hold a surface (STL, OBJ, PLY, OFF, VTK),
a point cloud (XYZ, CSV, TXT, PLY), spherical harmonics, rows of x y z volume, an element mesh
(Gmsh, Abaqus, VTK), LS-DEM morphologies, or a segmented scan or level set (TIFF, VTK, MHD,
NRRD, NPY, raw). A SOURCE may also be one of these built-in shapes:

)" + built_in_shapes() +
      R"(
  --spacing H            the distance between nodes, in the unit after --scale
  --nodes N              choose the spacing that gives an average grain about N nodes
                         (with neither option, an element mesh or a list keeps its own nodes)
  --method lattice|tets  put the nodes on a lattice (default), or at the vertices of tetrahedra
  --horizon EPS          the largest horizon that the solver will use (default 3.015 H); bonds
                         up to that length are cut where they would cross a void
  --thickness T          the thickness of a 2D sample (default H)
  --scale S              multiply the sources' lengths by S; 1e-3 turns mm into m (default 1)
  --format NAME          the files' format, if neither their extension nor their content tells
  --split                make each body in a file a grain, and part grains that touch in a scan;
                         the command grain then draws the result in NAME.slices.png
  --neck F               --split cuts a neck that is narrower than F times the smaller grain
                         (default 0.85); a lower F gives fewer grains
  --voxel D|DX,DY,DZ     the size of a scan's voxels, in place of the size in the file
  --background V         the value of the void in a scan (default 0); for a level set, the sign
                         in the void: positive or negative (default: the sign at the border)
  --raw NX,NY,NZ,TYPE[,big]   read the files as bare voxels, of a type such as uint8 or float32
  --density RHO[,RHO...] the mass density, or one for each SOURCE (default 2650)
  --types T[,T...]       the atom type of each SOURCE (default: one type for each density)
  --seed K               the random seed for generated shapes and for the packing (default 1)
  --preview              also write NAME.vtu, to look at the nodes in ParaView
  --molecules            also write each grain as NAME.1.mol and so on, for fix pour and deposit
  --summary FILE.json    also write the summary as JSON, for scripts
  -o NAME.data           the data file to write; NAME.lmp, which loads it, is written beside it
  --version              print PERIDEM's version; give it alone

Options of grain only:
  --positions FILE       the positions of the grains of an LS-DEM assembly
  --rotations FILE       the rotations of those grains

Options of pack only:
  --count N              the number of grains; the sources are used in turn
  --shares M[,M...]      give each SOURCE that share of the mass instead, such as 80,20
  --packing random|grid  pack densely and at random (default), or on a grid
  --rotate yes|no        whether to turn the grains at random (default yes)
  --container box|cylinder|periodic|slab   (default box; a slab has walls only above and below)
  --aspect A             the container's height over its width (default 1)
  --fraction F           the solid fraction (default: as dense as possible)
  --void-ratio E         the void ratio; the same as --fraction 1/(1+E) with --walls solid
  --walls gap|solid      put the walls a node spacing from the nodes (default), or at the solid's
                         surface, which suits law mirror of fix wall/peridem
  --radius R             leave room for a contact radius of R spacings (default 1)
  --inset D              shrink each grain by D spacings, since a large --radius swells it
  --sieve FILE           take the sizes from a sieve analysis
  --sieve-size sieve|volume   the sheet's sizes are the square openings that the grains pass
                         (default), or the diameters of spheres with the grains' volumes

In LAMMPS, after units and boundary: include NAME.lmp

The exit status is 0 on success, 3 if the grains do not pack as densely as asked, and otherwise 1.
)";
}

}    // namespace peridem::mesh
