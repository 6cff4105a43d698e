modejump_test(modal USES routes SOURCES
  accuracy_test.cpp advice_test.cpp basis_test.cpp live_modes_test.cpp response_test.cpp
  transform_test.cpp)
add_subdirectory(layers)

# Code compiled for a wide instruction set must not leak out through a shared inline function.
foreach(isa avx2 avx512)
  if(TARGET modejump_kernels_${isa})
    add_test(NAME kernels_${isa}_are_private
             COMMAND sh -c "! ${CMAKE_NM} -C $<TARGET_OBJECTS:modejump_kernels_${isa}> | grep ' [TW] ' | grep -v ${isa}::")
  endif()
endforeach()
