// Two bodies: a hexahedron under a cube of tetrahedra and a pyramid, and apart from them, prisms.
// The meshes beside this file are from Gmsh 4.8: gmsh -3 -format msh22|msh41 [-bin] [-order 2]
Mesh.MeshSizeMin = 2;
Point(1) = {0, 0, 0};
Extrude {1, 0, 0} { Point{1}; Layers{1}; }
base[] = Extrude {0, 1, 0} { Line{1}; Layers{1}; Recombine; };
cube[] = Extrude {0, 0, 1} { Surface{base[1]}; Layers{1}; Recombine; };
Extrude {0, 0, 1} { Surface{cube[0]}; }

Point(101) = {3, 0, 0};
edge[] = Extrude {1, 0, 0} { Point{101}; Layers{1}; };
triangles[] = Extrude {0, 1, 0} { Line{edge[1]}; Layers{1}; };
Extrude {0, 0, 0.5} { Surface{triangles[1]}; Layers{1}; Recombine; }
