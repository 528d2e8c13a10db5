manychain_part(archive SOURCES archive.cpp checkpointer.cpp mapped_file.cpp LINK ZLIB::ZLIB)
