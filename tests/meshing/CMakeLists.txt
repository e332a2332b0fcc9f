file(GLOB meshing_tests CONFIGURE_DEPENDS *.cpp fuzz/harness.cpp fuzz/test_*.cpp)
add_executable(test-meshing ${meshing_tests})
set_target_properties(test-meshing PROPERTIES CXX_STANDARD 17 CXX_EXTENSIONS OFF)
target_link_libraries(test-meshing PRIVATE peridem_meshing GTest::gmock_main)
target_compile_definitions(test-meshing PRIVATE PERIDEM_SHARED_DIR="${PERIDEM_SHARED_DIR}"
                           PERIDEM_TEST_DATA="${CMAKE_CURRENT_SOURCE_DIR}/data")
target_compile_options(test-meshing PRIVATE -O1)
peridem_precompile(test-meshing precompiled.h)
peridem_precompile(test-meshing gmock/gmock.h)

# Only the readers have the sanitizers, so that build runs only the fuzzing and their quick tests.
if(PERIDEM_SANITIZE)
  foreach(suite Fuzz ElementFiles Gmsh Table)
    add_test(NAME meshing.${suite} COMMAND test-meshing --gtest_filter=${suite}.*)
    set_tests_properties(meshing.${suite} PROPERTIES ENVIRONMENT "${PERIDEM_TEST_ENVIRONMENT}"
                         FAIL_REGULAR_EXPRESSION " 0 tests from")
  endforeach()
  return()
endif()

gtest_discover_tests(test-meshing TEST_PREFIX meshing. DISCOVERY_MODE PRE_TEST)

add_test(NAME meshing.help COMMAND peridem-mesh --help)
set_tests_properties(meshing.help PROPERTIES PASS_REGULAR_EXPRESSION "peridem-mesh pack SOURCE")

# For fuzz/run.
add_executable(fuzz-meshing EXCLUDE_FROM_ALL fuzz/guided.cpp fuzz/harness.cpp)
set_target_properties(fuzz-meshing PROPERTIES CXX_STANDARD 17 CXX_EXTENSIONS OFF)
target_link_libraries(fuzz-meshing PRIVATE peridem_meshing -fsanitize=fuzzer)
