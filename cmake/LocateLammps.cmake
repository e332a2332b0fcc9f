# Sets PERIDEM_LAMMPS_ROOT to the top of a LAMMPS source tree: the user's own, or else the
# distribution's source package.

set(LAMMPS_SOURCE_DIR "" CACHE PATH "A LAMMPS source tree (default: the distribution's package)")

if(LAMMPS_SOURCE_DIR)
  # LAMMPS's own documentation uses this name for the src folder, so take either.
  foreach(candidate "${LAMMPS_SOURCE_DIR}" "${LAMMPS_SOURCE_DIR}/..")
    if(EXISTS "${candidate}/cmake/CMakeLists.txt" AND EXISTS "${candidate}/src/lammps.h")
      get_filename_component(PERIDEM_LAMMPS_ROOT "${candidate}" ABSOLUTE)
      break()
    endif()
  endforeach()
  if(NOT PERIDEM_LAMMPS_ROOT)
    message(FATAL_ERROR "LAMMPS_SOURCE_DIR=${LAMMPS_SOURCE_DIR} is not a LAMMPS source tree: "
                        "it has no cmake/CMakeLists.txt and src/lammps.h.")
  endif()
else()
  execute_process(COMMAND ${PROJECT_SOURCE_DIR}/tools/lib/fetch-source lammps
                  OUTPUT_VARIABLE PERIDEM_LAMMPS_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE
                  RESULT_VARIABLE fetch_status)
  if(NOT fetch_status EQUAL 0)
    message(FATAL_ERROR "No LAMMPS source: the distribution's source package could not be fetched. "
                        "Download a LAMMPS source tarball (29 Sep 2021 or newer) from "
                        "https://www.lammps.org/download.html, unpack it, and configure again with "
                        "-DLAMMPS_SOURCE_DIR=<the unpacked folder>.")
  endif()
endif()
message(STATUS "LAMMPS source: ${PERIDEM_LAMMPS_ROOT}")
