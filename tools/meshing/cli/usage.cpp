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

grain meshes one grain, or a scanned assembly, where it stands. pack arranges grains in
a container. combine joins samples, each turned about the origin and then shifted.

A SOURCE is a file or a folder of them: a surface (STL, OBJ, PLY, OFF, VTK), a point cloud
(XYZ, CSV, TXT, PLY), spherical harmonics, a list of x y z volume, a mesh (Gmsh, Abaqus, VTK),
LS-DEM morphologies, or labels or a level set (TIFF, VTK, MHD, NRRD, NPY, raw). Or it is one of:

)" + built_in_shapes() +
      R"(
  --spacing H            distance between nodes, in the scaled unit
  --nodes N              about N nodes in a grain of mean volume
                         (with neither, a mesh or a list keeps its own nodes)
  --method lattice|tets  nodes on a lattice (default), or the vertices of tetrahedra
  --horizon EPS          the largest horizon that the cuts must serve (default 3.015 H)
  --thickness T          of a 2D sample (default H)
  --scale S              multiplies the sources' lengths (default 1)
  --format NAME          how to read the files, if they do not tell
  --split                each body in a file is a grain; parts touching grains in an image.
                         grain then draws the result in NAME.slices.png
  --neck F               --split cuts a neck that is narrower than F times the smaller grain
                         (default 0.85); a lower F gives fewer grains
  --voxel D|DX,DY,DZ     an image's voxel size, in place of its own
  --background V         an image's value for the void (default 0); for a level set, its
                         sign there: positive or negative (default: by the border)
  --raw NX,NY,NZ,TYPE[,big]   the files are bare voxels, of a type such as uint8 or float32
  --density RHO[,RHO...] mass density, or one for each SOURCE (default 2650)
  --types T[,T...]       atom type of each SOURCE (default: one for each density)
  --seed K               for sand shapes and the packing (default 1)
  --preview              also write NAME.vtu, for ParaView
  --molecules            also write NAME.1.mol and so on, a grain each, for fix pour and fix deposit
  --summary FILE.json    also write the summary there, for programs
  -o NAME.data           the data file; NAME.lmp, which loads it, goes beside it

grain only:
  --positions FILE       where the grains of an LS-DEM assembly stood
  --rotations FILE       and how they were turned

pack only:
  --count N              number of grains; the sources are used in turn
  --shares M[,M...]      or each SOURCE gets that share of the mass, such as 80,20
  --packing random|grid  dense and random (default), or on a grid
  --rotate yes|no        turn the grains at random (default yes)
  --container box|cylinder|periodic|slab   (default box; a slab is periodic across)
  --aspect A             the container's height over its width (default 1)
  --fraction F           the solid fraction (default: as dense as it gets)
  --void-ratio E         as --fraction 1/(1+E) with --walls solid
  --walls gap|solid      a gap from the nodes (default), or half a gap, for law mirror
  --radius R             leave room for a contact radius of R spacings (default 1)
  --inset D              draw each grain's nodes in by D spacings, to undo that radius's swelling
  --sieve FILE           sizes from a sieve sheet: openings, and amounts passing or retained
  --sieve-size sieve|volume   they are the square openings that the grains pass (default),
                         or the diameters of the spheres of the grains' volumes

In LAMMPS, after units and boundary: include NAME.lmp

The exit status is 0 on success, 3 if the grains do not pack as densely as asked, and otherwise 1.
)";
}

}    // namespace peridem::mesh
