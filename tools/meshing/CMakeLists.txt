# An explicit -std flag, which clang-tidy needs even where C++17 is the compiler's default.
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_EXTENSIONS OFF)

set(vtk_components CommonCore CommonDataModel CommonExecutionModel FiltersCore FiltersModeling
    FiltersSources ImagingStencil IOGeometry)
find_package(VTK 9 REQUIRED COMPONENTS ${vtk_components})
list(TRANSFORM vtk_components PREPEND VTK:: OUTPUT_VARIABLE vtk_libraries)

add_library(peridem_meshing STATIC
  cli/options.cpp
  cli/program.cpp
  nodes/lattice.cpp
  packing/deposition.cpp
  packing/grid.cpp
  packing/sample.cpp
  solid/surface_solid.cpp
  sources/obj.cpp
  sources/ply.cpp
  sources/sand.cpp
  sources/source.cpp
  sources/stl.cpp
  sources/text.cpp
  writers/lammps.cpp
  writers/staged_file.cpp)
target_compile_features(peridem_meshing PUBLIC cxx_std_17)
target_include_directories(peridem_meshing PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(peridem_meshing PRIVATE ${vtk_libraries})
peridem_enable_warnings(peridem_meshing)

add_executable(peridem-mesh main.cpp)
target_link_libraries(peridem-mesh PRIVATE peridem_meshing)
peridem_enable_warnings(peridem-mesh)
