find_package(GTest REQUIRED)
include(GoogleTest)

set(PERIDEM_SHARED_DIR ${PROJECT_SOURCE_DIR}/../shared CACHE PATH
    "Folder with the measured grains; the tests that need it skip when it is absent")

# Open MPI refuses root, as in a container, and more ranks than cores, unless it is told otherwise.
# Leaks are not checked: MPI has its own, and so has LAMMPS after an error.
set(PERIDEM_TEST_ENVIRONMENT
    OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
    OMPI_MCA_rmaps_base_oversubscribe=1 PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
    OMPI_MCA_hwloc_base_binding_policy=none PRTE_MCA_hwloc_default_binding_policy=none
    ASAN_OPTIONS=detect_leaks=0)

# The build with Kokkos tests only what differs in it.
if(PERIDEM_MESH AND NOT PERIDEM_KOKKOS)
  add_subdirectory(meshing)
endif()
if(PERIDEM_SOLVER)
  add_subdirectory(PERIDEM)
endif()
if(PERIDEM_SOLVER AND PERIDEM_MESH)
  add_subdirectory(decks)
endif()
