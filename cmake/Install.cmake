# The libraries, headers, command and CMake package, as the component `monolcp`.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)
set(CMAKE_INSTALL_DEFAULT_COMPONENT_NAME monolcp)
set(package_dir ${CMAKE_INSTALL_LIBDIR}/cmake/monolcp)

foreach(part c io mpi)
  if(TARGET monolcp_${part})
    set_target_properties(monolcp_${part} PROPERTIES EXPORT_NAME ${part})
    list(APPEND libraries monolcp_${part})
  endif()
endforeach()
install(TARGETS monolcp ${libraries} EXPORT targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY include/monolcp TYPE INCLUDE)
foreach(command monolcp_cli monolcp_mpi_cli)
  if(TARGET ${command})
    install(TARGETS ${command})
  endif()
endforeach()

install(EXPORT targets NAMESPACE monolcp:: FILE monolcp-targets.cmake DESTINATION ${package_dir})
configure_file(cmake/monolcp-config.cmake.in monolcp-config.cmake @ONLY)
# Every release keeps the programs of the earlier ones working.
write_basic_package_version_file(monolcp-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/monolcp-config.cmake
              ${PROJECT_BINARY_DIR}/monolcp-config-version.cmake DESTINATION ${package_dir})
