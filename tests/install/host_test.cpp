// A host that uses the library's own dependencies, with settings and threads of its own.
#include <cblas.h>
#include <doctest/doctest.h>
#include <fftw3.h>
#include <hdf5.h>
#include <omp.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cfenv>
#include <cmath>
#include <csignal>
#include <fstream>
#include <future>
#include <modejump/modejump.hpp>
#include <numbers>
#include <thread>

namespace modejump {
namespace {

/// A sine on the unit cube, which the stepping method factorises with dissection and the BLAS.
class CubeCase {
 public:
  CubeCase() {
    std::filesystem::create_directories(folder_);
    std::ofstream(folder_ / "cube.toml")
        << "equation.diffusivity = 1\nboundary.all = 'dirichlet'\n"
           "initial.value = 'sin(pi*x)*sin(pi*y)*sin(pi*z)'\ntime = {dt = 0.01, steps = [2]}\n"
           "probe = [{name = 'centre', at = [0.5, 0.5, 0.5]}]\n";
  }
  CubeCase(const CubeCase&) = delete;
  CubeCase& operator=(const CubeCase&) = delete;
  ~CubeCase() { std::filesystem::remove_all(folder_); }

  double error(int cells, const std::string& output = "r.h5") const {
    const std::string n = std::to_string(cells);
    const RunResult result = run_case(
        folder_ / "cube.toml",
        {folder_ / output, {"domain.cells=[" + n + "," + n + "," + n + "]"}, /*stepped=*/true});
    const double rate = 3 * std::pow(2 * cells * std::sin(std::numbers::pi / (2 * cells)), 2);
    return std::abs(result.probes.at("centre").value - std::pow(1 + 0.01 * rate, -2));
  }

 private:
  std::filesystem::path folder_ =
      std::filesystem::temp_directory_path() / ("modejump-host-" + std::to_string(getpid()));
};

/// Calls `work` on another thread again and again, for as long as it lives.
class Meanwhile {
 public:
  template <class Work>
  explicit Meanwhile(Work work)
      : thread_([work](const std::stop_token& stop) mutable {
          while (!stop.stop_requested()) work();
        }) {}

 private:
  std::jthread thread_;
};

TEST_CASE("concurrent runs are right, and so are the host's matrix products") {
  const CubeCase cube;
  std::atomic<int> wrong_products = 0;
  {
    constexpr int n = 160;
    const Meanwhile host([&, a = std::vector(n * n, 0.5), c = std::vector(n * n, 0.0)]() mutable {
      cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, n, n, n, 1, a.data(), n, a.data(), n,
                  0, c.data(), n);
      if (std::count(c.begin(), c.end(), n / 4.0) != n * n) ++wrong_products;
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    });
    std::vector<std::future<double>> errors;
    for (const int threads : {1, 2, 3}) {
      errors.push_back(std::async(std::launch::async, [&, threads] {
        omp_set_num_threads(threads);
        double worst = 0;
        for (int repeat = 0; repeat < 6; ++repeat) {
          worst = std::max(worst, cube.error(16 + 2 * threads, std::to_string(threads) + ".h5"));
        }
        return worst;
      }));
    }
    for (auto& error : errors) CHECK(error.get() < 1e-13);
  }
  CHECK(wrong_products == 0);
}

TEST_CASE("runs may come from the host's own parallel region") {
  const CubeCase cube;
  double worst = 0;
#pragma omp parallel for num_threads(2) reduction(max : worst)
  for (int i = 0; i < 4; ++i) worst = std::max(worst, cube.error(14, std::to_string(i) + ".h5"));
  CHECK(worst < 1e-13);
}

void on_termination(int /*signal*/, siginfo_t* /*details*/, void* /*context*/) {}

/// Of each thread: the direction of rounding, and whether subnormal results survive.
std::vector<std::pair<int, bool>> floating_point_modes() {
  std::vector<std::pair<int, bool>> modes(omp_get_max_threads());
#pragma omp parallel
  {
    const volatile double least = std::numeric_limits<double>::min();
    modes[omp_get_thread_num()] = {std::fegetround(), least / 4 > 0};
  }
  return modes;
}

TEST_CASE("a run leaves the host's settings as they are, even while it lasts") {
  const int threads = omp_get_max_threads();
  const int blas_threads = openblas_get_num_threads();
  omp_set_num_threads(blas_threads + 1);
  const auto modes = floating_point_modes();
  struct sigaction action {};
  struct sigaction before {};
  action.sa_sigaction = on_termination;
  action.sa_flags = SA_SIGINFO | SA_RESTART;
  sigaction(SIGTERM, &action, &before);
  int printed = 0;
  const auto count = [](hid_t, void* calls) -> herr_t { return ++*static_cast<int*>(calls); };
  H5Eset_auto2(H5E_DEFAULT, count, &printed);
  std::srand(7);
  const int first_random = std::rand();
  std::srand(7);

  std::atomic<int> changes = 0;
  {
    const Meanwhile watcher([&] {
      struct sigaction now {};
      sigaction(SIGTERM, nullptr, &now);
      const bool kept = now.sa_sigaction == on_termination &&
                        (now.sa_flags & action.sa_flags) == action.sa_flags &&
                        openblas_get_num_threads() == blas_threads;
      if (!kept) ++changes;
      std::this_thread::sleep_for(std::chrono::milliseconds(1));
    });
    CHECK(CubeCase().error(40) < 1e-13);  // large enough for the BLAS's threads
  }
  CHECK(changes == 0);
  CHECK(std::rand() == first_random);
  CHECK(omp_get_max_threads() == blas_threads + 1);
  CHECK(floating_point_modes() == modes);
  CHECK(printed == 0);
  H5Fclose(H5I_INVALID_HID);
  CHECK(printed == 1);

  H5Eset_auto2(H5E_DEFAULT, nullptr, nullptr);
  sigaction(SIGTERM, &before, nullptr);
  omp_set_num_threads(threads);
}

TEST_CASE("the host may plan with FFTW on another thread") {
  fftw_init_threads();  // of FFTW's OpenMP library, which cannot lock the planner itself
  const Meanwhile host([length = 100, line = std::vector<double>(400)]() mutable {
    length = 100 + (length + 7) % 300;
    fftw_destroy_plan(
        fftw_plan_r2r_1d(length, line.data(), line.data(), FFTW_REDFT10, FFTW_ESTIMATE));
  });
  constexpr int cells = 70'001;  // a long prime line is FFTW's
  for (int repeat = 0; repeat < 10; ++repeat) {
    std::vector<double> u(cells, 1.0);
    Jump({.axes = {{cells, 1, Wall::periodic, Wall::periodic}}, .polynomial = {1, 1}, .dt = 1}, u)
        .to_step(1, u);
    CHECK(std::abs(u[repeat] - 0.5) < 1e-12);
  }
}

}  // namespace
}  // namespace modejump
