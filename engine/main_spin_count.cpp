// Gives the program, and not the library, a default for GOMP_SPINCOUNT.
//
// GCC's OpenMP threads spin for milliseconds before they sleep. On a busy machine they then hold
// the core that the thread they wait for needs, and every loop costs a time slice. The runtime
// reads its settings before main can set any, so the program answers its question instead. Starting
// again with another environment would double the time to load.
#include <cstdlib>
#include <cstring>

extern "C" [[gnu::visibility("default")]] char* getenv(const char* name) noexcept {
  static char spins[] = "1000";  // NOLINT(modernize-avoid-c-arrays): needs no constructor
  char* value = secure_getenv(name);
  const bool ours = value == nullptr && std::strcmp(name, "GOMP_SPINCOUNT") == 0 &&
                    secure_getenv("OMP_WAIT_POLICY") == nullptr;
  return ours ? spins : value;
}
