find_path(MODEJUMP_SUITESPARSE_INCLUDE cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(MODEJUMP_CHOLMOD cholmod REQUIRED)
find_library(MODEJUMP_UMFPACK umfpack REQUIRED)

modejump_layer(linear
  SOURCES basis.cpp blas_scope.cpp cholesky.cpp conjugate_gradients.cpp dissection.cpp
          factorisation.cpp lattice.cpp pivoted_lu.cpp sparse_matrix.cpp supernodal_cholesky.cpp
          supernodes.cpp vector.cpp vertex_cut.cpp
  USES problem
  LIBRARIES ${MODEJUMP_OPENBLAS} ${MODEJUMP_CHOLMOD} ${MODEJUMP_UMFPACK})
target_include_directories(modejump_linear SYSTEM PRIVATE ${MODEJUMP_SUITESPARSE_INCLUDE})

add_subdirectory(multigrid)
