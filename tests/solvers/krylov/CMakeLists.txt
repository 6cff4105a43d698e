modejump_test(krylov SOURCES krylov_test.cpp USES krylov test_support)

add_executable(bench_krylov EXCLUDE_FROM_ALL ../../bench/krylov_bench.cpp)
target_link_libraries(bench_krylov PRIVATE modejump_krylov modejump_test_support)
