set(MPI_CXX_SKIP_MPICXX ON)
find_package(MPI QUIET COMPONENTS CXX)
monolcp_require(MPI_CXX_FOUND MPI "libopenmpi-dev openmpi-bin")
find_library(MONOLCP_MUMPS_LIBRARY dmumps)
find_path(MONOLCP_MUMPS_INCLUDE_DIR dmumps_c.h)
monolcp_require(MONOLCP_MUMPS_LIBRARY "MUMPS, built for MPI" libmumps-dev)
monolcp_require(MONOLCP_MUMPS_INCLUDE_DIR "MUMPS, built for MPI" libmumps-dev)

add_library(monolcp_mpi mumps.cpp run.cpp team.cpp)
add_library(monolcp::mpi ALIAS monolcp_mpi)
target_include_directories(monolcp_mpi PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_include_directories(monolcp_mpi SYSTEM PRIVATE ${MONOLCP_MUMPS_INCLUDE_DIR})
target_link_libraries(monolcp_mpi PUBLIC monolcp MPI::MPI_CXX
                                  PRIVATE ${monolcp_fmt} ${MONOLCP_MUMPS_LIBRARY})
