find_package(GTest REQUIRED)
include(GoogleTest)

set(PERIDEM_SHARED_DIR ${PROJECT_SOURCE_DIR}/../shared CACHE PATH
    "Folder with the measured grains; the tests that need it skip when it is absent")

if(PERIDEM_MESH)
  add_subdirectory(meshing)
endif()
