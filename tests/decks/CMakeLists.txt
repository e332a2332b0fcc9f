if(PERIDEM_KOKKOS)
  add_python_tests(decks test_decks.py CORES 2 CASES Threads)
  return()
endif()

add_python_tests(decks test_decks.py CORES 2 CASES Crush.test_generated_sand
                 Crush.test_quartz_breaks_into_pieces_of_many_sizes
                 Crush.test_measured_grains Crush.test_bad_input Restart Benchmark)
add_python_tests(decks test_continue.py CORES 1 CASES Continue Preparations)
add_python_tests(decks test_samples.py CORES 1 CASES Samples)

file(STRINGS test_experiments.py experiments REGEX "^    def test_")
list(TRANSFORM experiments REPLACE "^    def ([a-z_]+).*" "Experiments.\\1")
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS test_experiments.py)
add_python_tests(decks test_experiments.py CORES 1 CASES ${experiments})
# Its ranks wait busily, and would crawl beside another test.
set_tests_properties(decks.Experiments.test_more_ranks_are_balanced_and_find_the_same
                     PROPERTIES PROCESSORS 3)
