if(PERIDEM_TEST_ROUTES)
  add_python_tests(routes test_own_lammps.py CORES 1 COST 100
                   CASES LeanPlugin Configured PullRequest.test_the_tree_passes_its_checks
                   RELEASE OwnBuild CopiedFolder CopiedFiles Plugin
                           PullRequest.test_the_tree_runs_the_examples
                           PullRequest.test_faults_in_our_files_are_found)
elseif(everything)
  add_python_tests(routes test_installed.py CORES 1 COST 30 CASES Prefix DebianPackage OlderProcessors)
endif()
