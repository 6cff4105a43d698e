// A host that runs a case, and then leaves a file of its own for HDF5 to finish at exit.
#include <hdf5.h>

#include <csignal>
#include <cstdio>
#include <modejump/modejump.hpp>

int main(int count, char** arguments) {
  std::signal(SIGXFSZ, SIG_IGN);
  try {
    modejump::run_case(arguments[1], {.overrides = {arguments + 2, arguments + count}});
  } catch (const modejump::Error& error) {
    std::puts(error.what());
  }
  const int answer = 42;
  const hid_t file = H5Fcreate("host.h5", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
  const hid_t dataset = H5Dcreate2(file, "answer", H5T_NATIVE_INT, H5Screate(H5S_SCALAR),
                                   H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
  H5Dwrite(dataset, H5T_NATIVE_INT, H5S_ALL, H5S_ALL, H5P_DEFAULT, &answer);
  H5Fclose(file);
}
