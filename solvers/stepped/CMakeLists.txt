find_path(MODEJUMP_SUITESPARSE_INCLUDE cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(MODEJUMP_CHOLMOD cholmod REQUIRED)
find_library(MODEJUMP_UMFPACK umfpack REQUIRED)

modejump_layer(stepped
  SOURCES assembly.cpp conjugate_gradients.cpp factorisation.cpp model.cpp shifted_system.cpp
          sparse_matrix.cpp stepped.cpp time_loop.cpp
  USES problem
  LIBRARIES ${MODEJUMP_OPENBLAS} ${MODEJUMP_CHOLMOD} ${MODEJUMP_UMFPACK})
target_include_directories(modejump_stepped SYSTEM PRIVATE ${MODEJUMP_SUITESPARSE_INCLUDE})
