manychain_test(diagnostics
  SOURCES analysis_test.cpp awkward_input_test.cpp known_answers_test.cpp lookup_test.cpp reference_test.cpp
          status_test.cpp tails_test.cpp
  LINK manychain_diagnostics)
