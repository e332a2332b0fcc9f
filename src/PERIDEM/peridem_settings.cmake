# How the package's files are compiled, inside LAMMPS or as a plugin.

option(PERIDEM_HIGHWAY "Use Highway, if it is found, for PERIDEM's SIMD kernels" ON)
option(PERIDEM_VTK "Use VTK, if it is found, for dump peridem/vtk" ON)

set(PERIDEM_PACKAGE_DIR ${CMAKE_CURRENT_LIST_DIR})
set(PERIDEM_VTK_MODULES CommonCore CommonDataModel IOXML IOXMLParser)
file(GLOB PERIDEM_CPP_FILES CONFIGURE_DEPENDS ${PERIDEM_PACKAGE_DIR}/*.cpp)

include(CheckCXXCompilerFlag)

# Sets PERIDEM_LAMMPS_VERSION to the date as YYYYMMDD, from LAMMPS's src folder.
function(peridem_read_lammps_version folder)
  file(READ ${folder}/version.h text)
  if(NOT text MATCHES "LAMMPS_VERSION \"([0-9]+) ([A-Za-z]+) ([0-9]+)")
    message(FATAL_ERROR "PERIDEM cannot find LAMMPS's version in ${folder}/version.h.")
  endif()
  set(months Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec)
  list(FIND months ${CMAKE_MATCH_2} month)
  math(EXPR date "${CMAKE_MATCH_3} * 10000 + (${month} + 1) * 100 + ${CMAKE_MATCH_1}")
  if(date LESS 20210929)
    message(FATAL_ERROR "PERIDEM needs LAMMPS 29 Sep 2021 or newer, and this is "
                        "${CMAKE_MATCH_1} ${CMAKE_MATCH_2} ${CMAKE_MATCH_3}.")
  endif()
  set(PERIDEM_LAMMPS_VERSION ${date} PARENT_SCOPE)
endfunction()

# Two ranks may work out the same force, and must round it alike: hence the first two flags. The
# others change no result, and let roots and selections be vectorised.
function(peridem_find_flags result)
  set(CMAKE_REQUIRED_QUIET ON)
  set(flags "")
  foreach(flag -fno-fast-math -ffp-contract=off -fno-math-errno -fno-trapping-math)
    string(MAKE_C_IDENTIFIER PERIDEM_HAS${flag} supported)
    check_cxx_compiler_flag(${flag} ${supported})
    if(${supported})
      list(APPEND flags ${flag})
    endif()
  endforeach()
  set(${result} ${flags} PARENT_SCOPE)
endfunction()

function(peridem_set_flags target)
  peridem_find_flags(flags)
  target_compile_options(${target} PRIVATE ${flags})
  target_include_directories(${target} PRIVATE ${PERIDEM_PACKAGE_DIR})
endfunction()

# A VTK that the build has found already stays, since one program cannot have two.
macro(peridem_find_libraries)
  if(PERIDEM_HIGHWAY)
    find_package(hwy 1.0 CONFIG QUIET)
  endif()
  if(PERIDEM_VTK AND NOT VTK_FOUND)
    find_package(VTK 9 QUIET COMPONENTS ${PERIDEM_VTK_MODULES})
  endif()
endmacro()

# Compiles the target with Highway and VTK where they are found, and lists those in `result`.
function(peridem_use_libraries target result)
  set(libraries "")
  set(highway 0)
  set(vtk 0)
  peridem_find_libraries()

  if(PERIDEM_HIGHWAY AND hwy_FOUND)
    set(highway 1)
    list(APPEND libraries hwy::hwy)
    message(STATUS "PERIDEM uses Highway ${hwy_VERSION}")
  else()
    message(NOTICE "PERIDEM is built without Highway: it gives the same results, more slowly. "
                   "-D hwy_ROOT=<prefix> finds Highway 1.0 or newer.")
  endif()

  if(PERIDEM_VTK AND VTK_FOUND AND TARGET VTK::IOXML)
    set(vtk 1)
    list(TRANSFORM PERIDEM_VTK_MODULES PREPEND VTK:: OUTPUT_VARIABLE modules)
    list(APPEND libraries ${modules})
    message(STATUS "PERIDEM uses VTK ${VTK_VERSION}")
  else()
    message(NOTICE "PERIDEM is built without VTK 9: dump peridem/vtk will not work, and dump custom "
                   "takes its place. -D VTK_ROOT=<prefix> finds VTK.")
  endif()

  target_compile_definitions(${target} PRIVATE PERIDEM_HIGHWAY=${highway} PERIDEM_VTK=${vtk})
  target_link_libraries(${target} PRIVATE ${libraries})
  set(${result} ${libraries} PARENT_SCOPE)
endfunction()
