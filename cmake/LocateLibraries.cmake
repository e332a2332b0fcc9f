# A library's targets belong to the folder that finds them first, so one search serves all its users.

set(peridem_mesh_vtk CommonCore CommonDataModel CommonExecutionModel FiltersCore FiltersGeneral
    FiltersModeling FiltersSources ImagingStencil IOGeometry IOImage IOLegacy IOXML jsoncpp)

if(PERIDEM_MESH)
  find_package(VTK 9 QUIET COMPONENTS ${PERIDEM_VTK_MODULES} ${peridem_mesh_vtk})
  find_package(Open3D QUIET)
  find_package(TIFF QUIET)
  find_package(ZLIB QUIET)
  find_package(CLI11 2.1 QUIET)
  find_package(Teem QUIET MODULE)
  find_package(Vigra QUIET MODULE)
  foreach(library VTK Open3D TIFF ZLIB CLI11 Teem Vigra)
    if(NOT ${library}_FOUND)
      message(NOTICE "peridem-mesh is left out, for want of ${library}. Mesh on another machine, or "
                     "give -D ${library}_ROOT=<prefix>.")
      set(PERIDEM_MESH OFF)
    endif()
  endforeach()
endif()
list(TRANSFORM peridem_mesh_vtk PREPEND VTK::)

peridem_find_libraries()

if(PERIDEM_SOLVER OR PERIDEM_PLUGIN)
  option(BUILD_MPI "Build with MPI" ON)
  if(BUILD_MPI)
    set(MPI_CXX_SKIP_MPICXX TRUE)
    find_package(MPI REQUIRED COMPONENTS CXX)
  endif()
endif()
