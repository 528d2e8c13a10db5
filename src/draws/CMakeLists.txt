manychain_part(draws SOURCES column_roles.cpp draws_file.cpp function.cpp read.cpp stan_comments.cpp summarise.cpp)
