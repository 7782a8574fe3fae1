# A project with no C++ finds the installed package too.
cmake_minimum_required(VERSION 3.21)
project(c_only LANGUAGES C)
find_package(monolcp REQUIRED)

add_executable(from_c ../from_c.c)
target_link_libraries(from_c PRIVATE monolcp::c)
enable_testing()
add_test(NAME from_c COMMAND from_c)
