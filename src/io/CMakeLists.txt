find_package(ZLIB QUIET)
monolcp_require(ZLIB_FOUND zlib zlib1g-dev)

find_package(nlohmann_json QUIET)
monolcp_require(nlohmann_json_FOUND nlohmann-json nlohmann-json3-dev)

find_library(MONOLCP_MATIO_LIBRARY matio)
find_path(MONOLCP_MATIO_INCLUDE_DIR matio.h)
monolcp_require(MONOLCP_MATIO_LIBRARY matio libmatio-dev)
monolcp_require(MONOLCP_MATIO_INCLUDE_DIR matio libmatio-dev)

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(monolcp_io ${sources})
add_library(monolcp::io ALIAS monolcp_io)
target_include_directories(monolcp_io PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_include_directories(monolcp_io SYSTEM PRIVATE ${MONOLCP_MATIO_INCLUDE_DIR})
target_link_libraries(monolcp_io PUBLIC monolcp
                                 PRIVATE fmt::fmt ZLIB::ZLIB ${MONOLCP_MATIO_LIBRARY}
                                         $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
monolcp_precompile(monolcp_io <filesystem> <map> <variant> <fmt/format.h>)
