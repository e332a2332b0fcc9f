# Debian's Python modules belong to this interpreter, which need not be the first on PATH.
find_program(PERIDEM_PYTHON python3 HINTS /usr/bin REQUIRED)

set(environment PERIDEM_BUILD=${PROJECT_BINARY_DIR} PERIDEM_SHARED_DIR=${PERIDEM_SHARED_DIR}
                ${PERIDEM_TEST_ENVIRONMENT})

if(PERIDEM_KOKKOS)
  set(cases Threads)
else()
  set(cases Crush.test_generated_sand Crush.test_measured_grains Crush.test_bad_input
            Restart.test_a_truncated_file_is_refused Benchmark)
  add_test(NAME decks.samples COMMAND ${PERIDEM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/test_samples.py -v)
  set_tests_properties(decks.samples PROPERTIES TIMEOUT 900 ENVIRONMENT "${environment}")
endif()

foreach(case ${cases})
  add_test(NAME decks.${case} COMMAND ${PERIDEM_PYTHON} ${CMAKE_CURRENT_SOURCE_DIR}/test_decks.py -v ${case})
  set_tests_properties(decks.${case} PROPERTIES PROCESSORS 2 TIMEOUT 900
    SKIP_REGULAR_EXPRESSION "OK \\(skipped"
    ENVIRONMENT "${environment}")
endforeach()
