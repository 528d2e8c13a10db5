manychain_test(draws SOURCES function_test.cpp many_variables_test.cpp plain_csv_test.cpp run_folder_test.cpp
  stan_csv_test.cpp LINK manychain::manychain)
