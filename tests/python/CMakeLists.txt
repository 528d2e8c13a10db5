find_package(Python 3.10 REQUIRED COMPONENTS Interpreter)

# The test Python.NAME runs pytest on a file.
function(python_test name file)
  add_test(NAME Python.${name}
    COMMAND ${Python_EXECUTABLE} -B -m pytest -q -rs -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/${file})
  set(environment PYTHONPATH=set:${PROJECT_BINARY_DIR}/python MANYCHAIN_COMMAND=set:$<TARGET_FILE:manychain_cli>
    XDG_CACHE_HOME=set:${PROJECT_BINARY_DIR}/test-cache)
  if(name MATCHES "Cuda")
    list(APPEND environment GPUEMU=set:1 LD_LIBRARY_PATH=path_list_prepend:$<TARGET_FILE_DIR:gpuemu>)
    set_tests_properties(Python.${name} PROPERTIES LABELS cuda)
  elseif(name MATCHES "Slow")
    set_tests_properties(Python.${name} PROPERTIES LABELS slow)
  endif()
  set_tests_properties(Python.${name} PROPERTIES ENVIRONMENT_MODIFICATION "${environment}" TIMEOUT 1800)
endfunction()

python_test(Frames frames_test.py)
python_test(Functions functions_test.py)
python_test(Options options_test.py)
python_test(Results results_test.py)
python_test(Stopping stopping_test.py)
python_test(Promise ../promises/python/package_test.py)
python_test(SlowArrayLibraries array_libraries_test.py)
if(TARGET gpuemu)
  python_test(FunctionsOnCuda device_test.py)
endif()
