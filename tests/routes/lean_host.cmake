# As CMAKE_PROJECT_lammps_INCLUDE, it makes a LAMMPS that only has to load the plugin quick to build.

include(${CMAKE_CURRENT_LIST_DIR}/../../cmake/CompilerSettings.cmake)
include(${CMAKE_CURRENT_LIST_DIR}/../../cmake/LeanLammps.cmake)
cmake_language(DEFER CALL peridem_leave_out_styles)
cmake_language(DEFER CALL target_compile_options lammps PRIVATE -O0)
cmake_language(DEFER CALL peridem_precompile lammps pointers.h)
