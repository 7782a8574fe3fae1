# The tests and the benchmarks use the generators too.
add_library(monolcp_families STATIC families.cpp)
target_include_directories(monolcp_families PUBLIC .. PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(monolcp_families PUBLIC monolcp PRIVATE ${monolcp_fmt})
