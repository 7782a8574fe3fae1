add_executable(blas_share blas_share.cpp)
target_include_directories(blas_share PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(blas_share PRIVATE monolcp_families)
target_link_options(blas_share PRIVATE LINKER:--wrap=dgemm_,--wrap=dgemv_)
