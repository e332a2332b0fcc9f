if(PERIDEM_TEST_ROUTES)
  add_python_tests(routes test_own_lammps.py CORES 1 CASES OwnBuild CopiedFolder CopiedFiles Plugin
                   PullRequest)
  set_tests_properties(routes.CopiedFiles PROPERTIES LABELS repeat)    # of CopiedFolder's sources
elseif(everything)
  add_python_tests(routes test_installed.py CORES 1 CASES Prefix DebianPackage OlderProcessors)
endif()
