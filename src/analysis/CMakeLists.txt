manychain_part(analysis SOURCES loo.cpp predict.cpp refit.cpp subject.cpp)
