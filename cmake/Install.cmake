# cmake --install, and the Debian package. Every name has "peridem" in it, so that they can stand
# beside any other LAMMPS. The installed files find each other by relative paths.

set(libraries ${CMAKE_INSTALL_LIBDIR}/peridem)
# It has the layout of the checkout, which keeps the manual's links and the decks' scripts working.
set(data share/peridem)
set(doc share/doc/peridem)

if(PERIDEM_SOLVER)
  install(TARGETS lmp DESTINATION bin)
  if(BUILD_SHARED_LIBS)
    set_property(TARGET lmp APPEND PROPERTY INSTALL_RPATH $ORIGIN/../${libraries})
    install(TARGETS lammps DESTINATION ${libraries})
  endif()
endif()
if(PERIDEM_PLUGIN)
  install(TARGETS peridemplugin peridem-styles DESTINATION ${libraries})
endif()
if(PERIDEM_MESH)
  install(TARGETS peridem-mesh DESTINATION bin)
endif()
if(PERIDEM_PYTHON)
  install(PROGRAMS ${PROJECT_BINARY_DIR}/installed/peridem-report
                   ${PROJECT_BINARY_DIR}/installed/peridem-sheet DESTINATION bin)
endif()

set(left_out PATTERN __pycache__ EXCLUDE PATTERN *-output EXCLUDE PATTERN log.lammps EXCLUDE)
install(DIRECTORY docs lammps-inputs DESTINATION ${data} ${left_out} PATTERN run PERMISSIONS
        OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
install(DIRECTORY tools/report/peridem_report tools/report/peridem_sheet
        DESTINATION ${data}/tools/report ${left_out})
install(DIRECTORY tools/viewers DESTINATION ${data}/tools ${left_out})
install(FILES README.md LICENSE CITATION.cff DESTINATION ${data})
install(FILES LICENSE DESTINATION ${doc} RENAME copyright)
file(CREATE_LINK ../../peridem/docs ${PROJECT_BINARY_DIR}/manual SYMBOLIC)
install(FILES ${PROJECT_BINARY_DIR}/manual DESTINATION ${doc})

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The PERIDEM developers" CACHE STRING "The Debian package's maintainer")
set(CPACK_PACKAGE_DESCRIPTION "Each grain is a peridynamic solid that deforms and shatters. This package
has LAMMPS with the PERIDEM styles as lmp_peridem, the tools peridem-mesh,
peridem-report and peridem-sheet, example decks and the manual.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS_PRIVATE_DIRS ${PROJECT_BINARY_DIR})
set(CPACK_DEBIAN_PACKAGE_DEPENDS
    "python3 (>= 3.9), python3-numpy, python3-matplotlib, python3-pil, python3-scipy")
# Even one rank needs Open MPI's programs, which its library does not bring.
if(MPI_CXX_INCLUDE_DIRS MATCHES "(openmpi|mpich)")
  string(REPLACE openmpi openmpi-bin launcher ${CMAKE_MATCH_1})
  string(APPEND CPACK_DEBIAN_PACKAGE_DEPENDS ", ${launcher}")
endif()
set(CPACK_DEBIAN_PACKAGE_SUGGESTS paraview)
include(CPack)
