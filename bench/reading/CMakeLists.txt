add_executable(read_time read_time.cpp)
target_link_libraries(read_time PRIVATE monolcp::io)
