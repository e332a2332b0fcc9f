add_python_tests(docs test_manual.py CORES 1 CASES Pages Examples Tutorial)
add_python_tests(docs test_layers.py CORES 1 CASES Layers)
