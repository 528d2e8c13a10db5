manychain_part(draws SOURCES draws_file.cpp function.cpp read.cpp stan_comments.cpp summarise.cpp)
