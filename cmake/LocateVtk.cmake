# VTK's targets belong to the folder that finds them first, so one search serves all its users.

set(peridem_dump_vtk CommonCore CommonDataModel IOXML IOXMLParser)
set(peridem_mesh_vtk CommonCore CommonDataModel CommonExecutionModel FiltersCore FiltersGeneral
    FiltersModeling FiltersSources ImagingStencil IOGeometry IOImage IOXML)

if(PERIDEM_MESH)
  find_package(VTK 9 REQUIRED COMPONENTS ${peridem_dump_vtk} ${peridem_mesh_vtk})
elseif(PERIDEM_VTK)
  find_package(VTK 9 QUIET COMPONENTS ${peridem_dump_vtk})
endif()
list(TRANSFORM peridem_dump_vtk PREPEND VTK::)
list(TRANSFORM peridem_mesh_vtk PREPEND VTK::)
