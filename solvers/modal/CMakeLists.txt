modejump_layer(modal USES problem time discrete LIBRARIES ${MODEJUMP_FFTW} SOURCES
  advice.cpp cheapest_view.cpp evolution.cpp forcing.cpp marcher.cpp modal_inverse.cpp modal_solver.cpp probes.cpp
  probe_shape.cpp rate_rule.cpp ringing.cpp separable.cpp state.cpp
  clamped/capacitance.cpp clamped/clamped_model.cpp
  basis/axis_basis.cpp basis/robin_modes.cpp basis/robin_roots.cpp basis/spectrum.cpp
  basis/trig_sum.cpp basis/inverse_iteration.cpp basis/ladder.cpp basis/ladder_modes.cpp
  layers/layered_field.cpp layers/panel_work.cpp layers/panels.cpp layers/stack.cpp
  layers/stack_modes.cpp
  kernels/dispatch.cpp
  live/expansion.cpp live/live_modes.cpp live/live_route.cpp
  transform/axis_transform.cpp transform/fft_plan.cpp transform/fftw_sum.cpp transform/gridding.cpp
  transform/line_plan.cpp transform/long_sum.cpp transform/robin_sum.cpp transform/sparse_step.cpp
  transform/split_sum.cpp transform/tiles.cpp transform/transform.cpp transform/trig_circuit.cpp)

# The kernels are optimised in every build type: a library function that was not inlined would be
# compiled with wide instructions here, and the linker could then use that copy everywhere.
function(modejump_kernels isa)
  add_library(modejump_kernels_${isa} OBJECT kernels/kernels.cpp)
  set_target_properties(modejump_kernels_${isa} PROPERTIES UNITY_BUILD OFF)
  target_link_libraries(modejump_kernels_${isa} PRIVATE modejump_common)
  target_compile_definitions(modejump_kernels_${isa} PRIVATE MODEJUMP_ISA=${isa})
  set(optimise -O2)
  if(CMAKE_BUILD_TYPE STREQUAL "Sanitizers")  # whose checks take minutes to compile at -O2
    set(optimise -O1 -finline-functions)
  endif()
  target_compile_options(modejump_kernels_${isa} PRIVATE ${optimise} -ffp-contract=fast ${ARGN})
  # This pass would unweave the chains of a Batch.
  target_compile_options(modejump_kernels_${isa} PRIVATE $<$<CXX_COMPILER_ID:GNU>:-fno-tree-ter>)
  target_sources(modejump_modal PRIVATE $<TARGET_OBJECTS:modejump_kernels_${isa}>)
endfunction()

modejump_kernels(portable)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64|amd64")
  modejump_kernels(avx2 -mavx2 -mfma)
  modejump_kernels(avx512 -mavx512f -mavx512dq -mfma)
endif()
