// Marks a function to be compiled for AVX-512 and AVX2 too; the loader picks the version for the
// processor.
#pragma once

#if defined(__x86_64__) && !defined(__clang__)
#define WIDE_VECTORS __attribute__((target_clones("avx512f", "avx2", "default"), flatten))
#else
#define WIDE_VECTORS
#endif
