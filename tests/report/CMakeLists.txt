manychain_test(report SOURCES browser_test.cpp page_test.cpp plots_test.cpp LINK manychain::manychain)
