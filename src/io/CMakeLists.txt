find_package(ZLIB QUIET)
monolcp_require(ZLIB_FOUND zlib zlib1g-dev)

find_package(nlohmann_json QUIET)
monolcp_require(nlohmann_json_FOUND nlohmann-json nlohmann-json3-dev)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(monolcp_io ${sources})
add_library(monolcp::io ALIAS monolcp_io)
target_include_directories(monolcp_io PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(monolcp_io PUBLIC monolcp
                                 PRIVATE fmt::fmt ZLIB::ZLIB
                                         $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
monolcp_precompile(monolcp_io <filesystem> <map> <variant> <fmt/format.h>)
