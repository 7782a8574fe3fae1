# The tests and the benchmarks use the generators too.
add_library(monolcp_families STATIC families/families.cpp)
target_include_directories(monolcp_families PUBLIC ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(monolcp_families PUBLIC monolcp PRIVATE fmt::fmt ${MONOLCP_OPENBLAS_LIBRARY})

find_package(CLI11 QUIET)
monolcp_require(CLI11_FOUND CLI11 libcli11-dev)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_executable(monolcp_cli ${sources})
set_target_properties(monolcp_cli PROPERTIES OUTPUT_NAME monolcp
                                             RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
target_compile_definitions(monolcp_cli PRIVATE MONOLCP_VERSION="${PROJECT_VERSION}")
target_link_libraries(monolcp_cli PRIVATE monolcp::io monolcp_families CLI11::CLI11 fmt::fmt)
# Optimising CLI11 takes most of a minute and gains nothing.
set_source_files_properties(main.cpp PROPERTIES COMPILE_OPTIONS -O0)
