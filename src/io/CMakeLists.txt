if(NOT MONOLCP_PYPI)
  find_package(ZLIB QUIET)
  find_package(nlohmann_json QUIET)
endif()
if(NOT ZLIB_FOUND)
  monolcp_headers(ZLIB::ZLIB cmeel-zlib cmeel.prefix/include zlib zlib1g-dev)
  monolcp_locate(folder cmeel-zlib cmeel.prefix)
  file(GLOB archive ${folder}/lib*/libz.a)
  target_link_libraries(ZLIB::ZLIB INTERFACE ${archive})
endif()
if(NOT nlohmann_json_FOUND)
  monolcp_headers(nlohmann_json::nlohmann_json nlohmann-json nlohmann_json/include nlohmann-json
                  nlohmann-json3-dev)
endif()

file(GLOB sources CONFIGURE_DEPENDS *.cpp)
add_library(monolcp_io ${sources})
add_library(monolcp::io ALIAS monolcp_io)
target_include_directories(monolcp_io PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(monolcp_io PUBLIC monolcp
                                 PRIVATE ${monolcp_fmt} ZLIB::ZLIB
                                         $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
monolcp_precompile(monolcp_io <filesystem> <map> <variant>)
