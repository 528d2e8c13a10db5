manychain_part(archive SOURCES archive.cpp keeper.cpp mapped_file.cpp LINK ZLIB::ZLIB)
