// Fields and tables from .npy, HDF5 and CSV files.
#include <hdf5_hl.h>

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <numeric>
#include <utility>

#include "io/hdf5_handle.hpp"
#include "tests/io/input/scratch.hpp"

namespace modejump::testing {
namespace {

Numbers counting(int count, double first = 0) {
  Numbers values(count);
  std::iota(values.begin(), values.end(), first);
  return values;
}

template <class Number>
std::string bytes_of(const Numbers& values, bool swapped = false) {
  std::string bytes;
  for (const double value : values) {
    const auto number = static_cast<Number>(value);
    std::string item(sizeof number, '\0');
    std::memcpy(item.data(), &number, sizeof number);
    if (swapped) std::reverse(item.begin(), item.end());
    bytes += item;
  }
  return bytes;
}

constexpr const char* from_npy = "initial.value={file='a.npy'}";
constexpr const char* from_csv = "initial.value={file='a.csv'}";
constexpr const char* from_hdf5 = "initial.value={file='a.h5'}";
constexpr const char* table_from_csv = "source={value=1, schedule={kind='table', file='a.csv'}}";

template <class Number>
void check_npy_type(const Scratch& scratch, const std::string& code, double first) {
  const Numbers values = counting(15, first);
  for (const bool big : {false, true}) {
    scratch.write("a.npy", npy_file((big ? ">" : "<") + code, "(3, 5)",
                                    bytes_of<Number>(values, big), false, big ? 3 : 1));
    CHECK_MESSAGE(initial_values(scratch.read({from_npy})) == values, code);
  }
}

TEST_CASE_FIXTURE(Scratch, ".npy of every type and byte order") {
  check_npy_type<std::int8_t>(*this, "i1", -7);
  check_npy_type<std::int16_t>(*this, "i2", -300);
  check_npy_type<std::int32_t>(*this, "i4", -70000);
  check_npy_type<std::int64_t>(*this, "i8", -5e9);
  check_npy_type<std::uint8_t>(*this, "u1", 200);
  check_npy_type<std::uint16_t>(*this, "u2", 60000);
  check_npy_type<std::uint32_t>(*this, "u4", 4e9);
  check_npy_type<std::uint64_t>(*this, "u8", 5e9);
  check_npy_type<float>(*this, "f4", -0.25);
  check_npy_type<double>(*this, "f8", 0.1);
  check_npy_type<long double>(*this, "f16", 0.1);
  write("a.npy", npy_file("|b1", "(3,)", {1, 0, 1}, false, 2));
  CHECK(initial_values(read({from_npy, "domain.cells=2"})) == Numbers{1, 0, 1});
  write("a.npy", npy_file("<f2", "(3,)", bytes_of<std::uint16_t>({0x3E00, 0xC000, 1})));
  CHECK(initial_values(read({from_npy, "domain.cells=2"})) == Numbers{1.5, -2, 0x1p-24});
}

void write_hdf5(const std::filesystem::path& path, hid_t type, const std::vector<hsize_t>& shape,
                const Numbers& values, const Numbers& times = {}) {
  const hdf5::Handle file(H5Fcreate(path.c_str(), H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT),
                          "create");
  const auto add = [&](const char* name, hid_t stored, const std::vector<hsize_t>& lengths,
                       const Numbers& data) {
    H5LTmake_dataset(file, name, static_cast<int>(lengths.size()), lengths.data(), stored, nullptr);
    hdf5::Handle dataset(H5Dopen2(file, name, H5P_DEFAULT), "open");
    H5Dwrite(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, data.data());
    return dataset;
  };
  const auto field = add(times.empty() ? "field" : "u", type, shape, values);
  if (times.empty()) return;
  H5DSattach_scale(field, add("time", H5T_NATIVE_DOUBLE, {times.size()}, times), 0);
  const int version = 1;
  H5LTset_attribute_int(file, "/", "format_version", &version, 1);
}

TEST_CASE_FIXTURE(Scratch, "HDF5 of several types and byte orders") {
  for (const hid_t type : {H5T_IEEE_F64BE, H5T_IEEE_F32LE, H5T_STD_I16BE, H5T_STD_U8LE}) {
    write_hdf5(path("a.h5"), type, {3, 5}, counting(15));
    CHECK(initial_values(read({from_hdf5})) == counting(15));
  }
  refuses({from_hdf5, "initial.value.dataset=/v"}, "/field");
}

TEST_CASE_FIXTURE(Scratch, "a block of an indexed array is the same in every format") {
  Numbers transposed;  // of counting(120) as (2, 4, 3, 5)
  for (int i = 0; i < 120; ++i) {
    transposed.push_back(i % 2 * 60 + i / 2 % 4 * 15 + i / 8 % 3 * 5 + static_cast<int>(i / 24));
  }
  write("c.npy", npy_file("<f8", "(2, 4, 3, 5)", bytes_of<double>(counting(120))));
  write("f.npy", npy_file("<f8", "(2, 4, 3, 5)", bytes_of<double>(transposed), true));
  write_hdf5(path("a.h5"), H5T_NATIVE_DOUBLE, {2, 4, 3, 5}, counting(120));
  for (const char* name : {"c.npy", "f.npy", "a.h5"}) {
    const Case given = read(
        {"domain.cells=[4, 2, 3]", fmt::format("initial.value={{file='{}', index=-1}}", name)});
    CHECK(initial_values(given) == counting(60, 60));
    CHECK(sample(given.problem.initial, {&given.problem.grid, {3, {3, 1, 2}, {2, 1, 2}}}) ==
          Numbers{98, 99, 113, 114});
  }
}

TEST_CASE_FIXTURE(Scratch, "boundary data are shaped like a face") {
  write("a.npy", npy_file("<f8", "(4, 5)", bytes_of<double>(counting(20))));
  const Case given = read({"domain.cells=[4, 2, 3]", "boundary.y_max=dirichlet",
                           "boundary.y_max.value={file='a.npy'}"});
  const Grid& grid = given.problem.grid;
  CHECK(sample(given.problem.wall({1, 1}).values.at(0).field,
               Patch::on_face(grid, grid.points().with(2, 1, 2), {1, 1})) == counting(10, 5));
}

TEST_CASE_FIXTURE(Scratch, "a restart takes the last snapshot and checks its time") {
  write_hdf5(path("a.h5"), H5T_NATIVE_DOUBLE, {2, 3, 5}, counting(30), {0.5, 2});
  CHECK(initial_values(read({from_hdf5})) == counting(15, 15));
  CHECK(read({from_hdf5}).warnings.at(0).find("time.start = 2") != std::string::npos);
  CHECK(read({from_hdf5, "time.start=2"}).warnings.empty());
  CHECK(read({from_hdf5, "time.start=0.5", "initial.value.index=0"}).warnings.empty());
  refuses({from_hdf5, "initial.value.index=2"}, "from -2 to 1");
}

TEST_CASE_FIXTURE(Scratch, "the text finds its data from another folder") {
  write("a.npy", npy_file("<f8", "(3, 5)", bytes_of<double>(counting(15))));
  const Case first = read({from_npy});
  CHECK(first.input_files == std::vector{path("case.toml"), path("a.npy")});
  CHECK(initial_values(Scratch().read({}, first.text)) == counting(15));
}

TEST_CASE_FIXTURE(Scratch, "unfit arrays are refused") {
  const std::string data = bytes_of<double>(counting(15));
  refuses({from_npy}, "there is no file");
  for (const auto& [bytes, cause] : std::vector<std::pair<std::string, std::string>>{
           {npy_file("<f8", "(5, 3)", data), "needs (y, x) = (3, 5); transpose"},
           {npy_file("<f8", "(15,)", data), "shape (15)"},
           {npy_file("<f4", "(2, 3, 5)", data), "index = -1"},
           {npy_file("<f8", "(3, 5)", data.substr(1)), "119 bytes"},
           {npy_file("<f8", "(4294967296, 4294967296)", ""), "0 bytes"},
           {npy_file("<c8", "(3, 5)", data), "real numbers"},
           {"1,2,3,4,5", "not a whole .npy"}}) {
    write("a.npy", bytes);
    refuses({from_npy}, cause);
  }
  write("a.h5", "not HDF5");
  refuses({from_hdf5}, "whole HDF5 file");
}

TEST_CASE_FIXTURE(Scratch, "a CSV table may be saved in any common way") {
  for (const char* saved :
       {"0,1.5\n2.5,-3000\n", "\uFEFF0,1.5\r\n2.5,-3e3", "0;1,5\n2,5;-3000\n", "0\t1,5\n2,5\t-3000",
        "0 1.5\n  2.5   -3.0D+03 \n", "0, +1.5,\n2.5,\t\u22123000,\n,,\n", "0|1.5\n2.5|-3000",
        "\"0\",\"1,5\"\n\"2,5\",\"-3000\"", "sep=;\nt;P\n0;1.5\n\n2.5;-3000",
        "Load, 2024\n\nTime (s),\"Power, W\"\n0,1.5\n2.5,-3000\n", "# t P\n0 1.5\n2.5 -3000",
        "Run 7\n0,1.5\n2.5,-3000", "t,P,note\n0,1.5,on\n2.5,-3000",
        "t,P,note\n0,1.5\n2.5,-3000,off", "t,\xB0\n0,1.5\n2.5,-3000",
        "power,time\n1.5,0\n-3000,2.5", ",t,P\n0,0,1.5\n1,2.5,-3000", ";t;P\n;0;1,5\n;2,5;-3000"}) {
    CAPTURE(std::string(saved));
    write("a.csv", saved);
    CHECK(read({table_from_csv}).problem.sources[0].schedule ==
          Schedule(TableSchedule{{0, 2.5}, {1.5, -3000}}));
  }
}

TEST_CASE_FIXTURE(Scratch, "damaged or ambiguous CSV is refused") {
  for (const auto& [saved, cause] : std::vector<std::pair<std::string, std::string>>{
           {"0,1O\n1,2\n", "a.csv:1: \"0,1O\": column 2"},
           {"O,1\n1,2\n", "a.csv:1"},
           {"t,P\n0,n/a\n1,2\n", "a.csv:2"},
           {"0,1\n#N/A,2\n3,4", "a.csv:2"},
           {"0,1\n1,inf\n", "a.csv:2: not finite"},
           {"1,1\n\n0,2\n", "a.csv:3: time 0 comes after time 1"},
           {"0,0,1,5\n1,0,2,5\n", "4 columns"},
           {"0\t1,500\n1\t2,500", "decimals or thousands"},
           {"0;1.500\n1;2.500", "decimals or thousands"},
           {"t,P\n0,1\n1,n/a", "a.csv:"},
           {"t,P\n", "no row of numbers"}}) {
    write("a.csv", saved);
    refuses({table_from_csv}, cause);
  }
}

TEST_CASE_FIXTURE(Scratch, "CSV fields") {
  write("a.csv", "0,1,2,3,4\n5,6,7,8,9\n10,11,12,13,14\n");
  CHECK(initial_values(read({from_csv})) == counting(15));
  refuses({from_csv, "domain.cells=[4, 2, 2]"}, "one or two axes");
  for (const char* saved : {"2.5,1.5,0.5", "u\n2.5\n1.5\n0.5", "2,5\n1,5\n0,5", "2,5;1,5;0,5"}) {
    write("a.csv", saved);
    CHECK(initial_values(read({from_csv, "domain.cells=2"})) == Numbers{2.5, 1.5, 0.5});
  }
  write("a.csv", "0,10\n1,20\n2,30\n");
  refuses({from_csv, "domain.cells=2"}, "or two columns");
}

}  // namespace
}  // namespace modejump::testing
