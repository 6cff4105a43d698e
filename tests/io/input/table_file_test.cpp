// Tables from files in the shapes that loggers and weather services write. The data are made up.
#include <utility>

#include "io/input/data/dates.hpp"
#include "tests/io/input/scratch.hpp"

namespace modejump::testing {
namespace {

std::string schedule_with(const std::string& keys, const std::string& file = "a.csv") {
  return fmt::format("{{value=1, schedule={{kind='table', file='{}'{}{}}}}}", file,
                     keys.empty() ? "" : ", ", keys);
}

TableSchedule table_of(const Case& given, int source = 0) {
  return std::get<TableSchedule>(given.problem.sources.at(source).schedule);
}

std::string all_warnings(const Case& given) {
  std::string text;
  for (const std::string& warning : given.warnings) text += warning + "\n";
  return text;
}

struct Sample {
  std::string keys;
  std::string text;
  std::string words;  ///< of the warning or refusal; no warning if empty
};

/// Each holds 5, 7 and 9, an hour apart.
void check_hourly(const Scratch& scratch, const std::vector<Sample>& samples) {
  for (const Sample& sample : samples) {
    CAPTURE(sample.text);
    CAPTURE(sample.keys);
    scratch.write("a.csv", sample.text);
    Case given;
    CHECK_NOTHROW(given = scratch.read({"source=" + schedule_with(sample.keys)}));
    if (given.problem.sources.empty()) continue;
    CHECK(table_of(given).times == Numbers{0, 3600, 7200});
    CHECK(table_of(given).values == Numbers{5, 7, 9});
    const std::string warnings = all_warnings(given);
    CHECK_MESSAGE((sample.words.empty() ? warnings.empty()
                                        : warnings.find(sample.words) != std::string::npos),
                  warnings);
  }
}

TEST_CASE_FIXTURE(Scratch, "files as services and loggers publish them") {
  const std::string epw = R"(LOCATION,Nowhere,-,XYZ,Synthetic,000000,45.00,8.00,1.0,250.0
DESIGN CONDITIONS,1,Made up,,Heating,1,-20,-16.6,-25.7,0.4,-19.2,-22.1,0.5,-15.7
GROUND TEMPERATURES,1,.5,,,,-1.89,-3.06,-0.99,2.23,10.68,17.20
HOLIDAYS/DAYLIGHT SAVINGS,No,0,0,0
COMMENTS 1,"Made up; 3 rows"
DATA PERIODS,1,1,Data,Sunday, 1/ 1,12/31
1986,1,31,23,60,?9?9?9E0*9,5.0,-16.1,73,99500
1986,1,31,24,60,?9?9?9E0*9,7.0,-15.6,73,99600
1977,2,1,1,60,?9?9?9E0*9,9.0,-15.0,73,99500
)";
  const std::string tmy3 = R"(000000,"NOWHERE, FIELD",XY,-7.0,33.450,-111.983,337
Date (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),Dry-bulb (C),Dry-bulb source,Dry-bulb uncert (code),RHum (%)
01/01/1988,23:00,0,5.0,A,7,40
01/01/1988,24:00,0,7.0,A,7,41
01/02/1988,01:00,0,9.0,A,7,42
)";
  std::string pvgis = "Latitude (decimal degrees): 45.000\nElevation (m): 250\nmonth,year\n";
  for (int month = 1; month <= 12; ++month) pvgis += fmt::format("{},2007\n", month);
  pvgis += R"(time(UTC),T2m,RH,G(h)
20070101:0010,5.0,80.5,0.0
20070101:0110,7.0,81.5,0.0
20070101:0210,9.0,82.5,0.0

T2m: 2-m air temperature (degree Celsius)
G(h): Global irradiance on the horizontal plane (W/m2)

Made up, 2001-2024
)";
  const std::string ameriflux = R"(# Site: XX-Xxx,,,
# Version: 1-5,,,
TIMESTAMP_START,TIMESTAMP_END,TS_1,TS_1_QC
202402282300,202402282330,5,0
202402282330,202402290000,-9999,0
202402290000,202402290030,7,0
202402290100,202402290130,9,0
)";
  const std::string hobo =
      "\uFEFF"
      R"hobo("Plot Title: 1234"
"#","Date Time, GMT-05:00","Temp, °C (LGR S/N: 1)","Intensity, Lux","Coupler Attached","End Of File"
1,06/15/21 11:00:00 AM,5.000,"1,033.3",,
2,06/15/21 12:00:00 PM,7.000,"12,400.1",,
3,06/15/21 12:07:13 PM,,,Logged,
4,06/15/21 01:00:00 PM,9.000,990.3,,
5,06/15/21 01:00:09 PM,,,,Logged
)hobo";
  const std::string toa5 = R"("TOA5","Station","Logger","1"
"TIMESTAMP","RECORD","T_Avg","Batt"
"TS","RN","Deg C","Volts"
"","","Avg","Min"
"2024-01-01 00:00:00",0,5,"NAN"
"2024-01-01 01:00:00",1,7,12.5
"2024-01-01 02:00:00",2,9,12.5
)";
  check_hourly(
      *this,
      {{"column=7, interval=3600", epw},
       {"column=7, time_column=[2, 3, 4], time_format='%m %d %H'", epw},
       {"column='dry-bulb (c)', time_column=[1, 2], time_format='%m/%d/%Y %H:%M'", tmy3},
       {"column=4, time_format='%m/%d/%Y %H:%M'", tmy3},
       {"column='t2m'", pvgis},
       {"column='TS_1', time_format='%Y%m%d%H%M', missing=-9999", ameriflux,
        "skipped 1 row with a gap, the first at a.csv:5"},
       {"column='temp', time_format='%m/%d/%y %I:%M:%S %p'", hobo, "skipped 2 rows with a gap"},
       {"column='T_Avg'", toa5},
       {"column='L2', interval=3600", "L2_left\tL2\tL2_right\n1\t5\t1.5\n1\t7\t1.5\n1\t9\t1.5\n"},
       {"column='ATMP', time_column=[1, 2, 3, 4, 5]",
        "#YY  MM DD hh mm ATMP WTMP\n#yr  mo dy hr mn degC degC\n"
        "2023 12 31 23 00  5.0 MM\n2024 01 01 00 00  7.0 MM\n2024 01 01 01 00  9.0 4.5\n"},
       {"column='tt', time_column='mess', time_format='%Y%m%d%H'",
        "STATIONS_ID;MESS_DATUM;TT_TU;eor\n"
        "  44;2007040101;  5.0;eor\n  44;2007040102;  7.0;eor\n  44;2007040103;  9.0;eor\n"},
       {"column='TEMP'",
        "STATION,DATE,TEMP,WIND\nXX1,2024-01-01T00:00,5,1\nXX1,2024-01-01T01:00,7,1\nXX1,2024-01-"
        "01T02:00,9,1\n"}});
  write("a.csv", epw);
  refuses({"source=" + schedule_with("column=7, time_column=[1, 2, 3, 4]")}, "a.csv:9");
  refuses({"source=" + schedule_with("column=7")}, "interval");
  write("a.csv", tmy3);
  refuses({"source=" + schedule_with("column='dry'")},
          "fits several columns: 4 \"Dry-bulb (C)\", 5");
  write("a.csv", hobo);
  const Case light = read({"source=" + schedule_with("column='intens', time_format='%D %r'")});
  CHECK(table_of(light).values == Numbers{1033.3, 12400.1, 990.3});
  refuses({"source=" + schedule_with("column=3")}, R"(add time_format = "%m/%d/%y %I:%M:%S %p")");
}

TEST_CASE_FIXTURE(Scratch, "columns, headings, footers and lines of text") {
  check_hourly(
      *this,
      {{"column='SOIL'", "t,soil,humidity\n0,5,60\n3600,7,58\n7200,9,55\n"},
       {"time_column=2", "# value, then seconds\n5,0\n7,3600\n9,7200\n"},
       {"column=1", "5,0\n7,3600\n9,7200\n"},
       {"column='außen'", "Zeit;Innen;AUßEN\ns;°C;°C\n0;1,5;5\n3600;1,5;7\n7200;1,5;9\n"},
       {"column='10'", "time,5,10\n0,1,5\n3600,1,7\n7200,1,9\n"},
       {"column='b'", ",t,a,b\n0,0,1,5\n1,3600,1,7\n2,7200,1,9\n"},
       {"", ",0,1\n0,0,5\n1,3600,7\n2,7200,9\n"},
       {"", "power,time\nW,s\n5,0\n7,3600\n9,7200\n"},
       {"", "Power (W)  Time (s)\n5 0\n7 3600\n9 7200\n"},
       {"", "Serial,12345\nRate,10\n0,5\n3600,7\n7200,9\nTotal,21\n3 rows exported\n"},
       {"", "t P\n0 5\n3600 7\n7200 9\n3 rows exported\n"},
       {"", "#,Date,T\n1,2024-01-01 00:00,5\n2,2024-01-01 01:00,7\n3,2024-01-01 02:00,9\n"},
       {"column='b'",
        "time a b\n2024-01-01 00:00 1 5\n2024-01-01 01:00 1 7\n2024-01-01 02:00 1 9\n"},
       {"", "0,5,kW\n3600,7,kW\n7200,9,kW"},
       {"column='a'", "1999,12,3\nt,a,b\n0,5,1\n3600,7,1\n7200,9,1\n"},
       {"column='temp (c)'", "t,\"Temp\n(C)\",note\n0,5,\"a\n1,2\"\n3600,7,\n7200,9,5\" deep\n"},
       {"column='b', interval=3600", "a b c\n1\t5\t1\n1\t7\t1\n1\t9\t1\n"},
       {"time_column=[1, 2, 3], time_format='%Y %j %H%M'",
        "2024,1,2330,5\n2024,2,30,7\n2024,2,130,9\n"},
       {"time_scale=3600", "h,P\n0,5\n1,7\n2,9\n"},
       {"interval=3600", "load\n5\n7\n9\n"},
       {"interval=3600", "load\n\n5\n\n7\n\n9\n"},
       {"interval=3600", "t,load\n8,5\n3,7\n1,9\n"},
       {"interval=3600, decimal=','", "load\n5,0\n7,0\n9,0\n"},
       {"", "t,P\n0,5\nLogger restarted\nt,P\n3600,7\n3700,Door 2 opened\n7200,9\n",
        "3 rows of text among the data, the first at a.csv:3"},
       {"missing=['ERR', -1]",
        "t,P\n-9,\n0,5\n1,NA\n2,nan\n3,err\n4,-1.0\n,3\n3600,7\n7200,9\n7300\n", "skipped 7 rows"},
       {"column='b'", "t,a,b,c\n-1,1,,\n0,,5,\n3600,1,7,1\n7200,1,9\n", "skipped 1 row"}});
}

TEST_CASE_FIXTURE(Scratch,
                  "a gap keeps its interval, and a repeated table lasts one for each row") {
  write("a.csv", "load\nNA\n5\n\n7\n9\nNaN\n");
  const TableSchedule table =
      table_of(read({"source=" + schedule_with("interval=10, repeat=true")}));
  CHECK(table.times == Numbers{10, 30, 40, 70});
  CHECK(table.values == Numbers{5, 7, 9, 5});
}

TEST_CASE_FIXTURE(Scratch, "thousands") {
  for (const std::string& text : Texts{"0,\"1,234\"\n1,\"1,234,567.5\"", "0;1.234\n1;1.234.567,5",
                                       "0;1 234\n1;1\u202F234\u00A0567,5", "0,1'234\n1,1'234'567.5",
                                       "0\t1,234\n1\t1234567.5"}) {
    write("a.csv", text);
    INFO(text);
    CHECK(table_of(read({"source=" + schedule_with("")})).values == Numbers{1234, 1234567.5});
  }
  write("a.csv", "0,\"1,234\"\n1,\"2,500\"\n");
  refuses({"source=" + schedule_with("")},
          R"(add decimal = "." if it is 1234, or decimal = "," if it is 1.234)");
  CHECK(table_of(read({"source=" + schedule_with("decimal='.'")})).values == Numbers{1234, 2500});
  CHECK(table_of(read({"source=" + schedule_with("decimal=','")})).values == Numbers{1.234, 2.5});
}

TEST_CASE_FIXTURE(Scratch, "what has two readings, or none, is refused with the key") {
  for (const Sample& sample : std::vector<Sample>{
           {"", "t,soil,wet\n0,5,60\n", R"(column = 2, from 2 "soil", 3 "wet")"},
           {"column='sol'", "t,soil,wet\n0,5,60\n", "did you mean soil?"},
           {"column=4", "t,soil,wet\n0,5,60\n", "no such column"},
           {"column=1, time_column='t'", "t,P\n0,5\n", "also the column of the times"},
           {"", "0,1.5 kW,3\n1,2.5 kW,4\n", "choose the values"},
           {"", "0,1\n1,2\n2 sec,3\n", "a.csv:3"},
           {"", "t,P\n0,about 1\n1,2\n", "a.csv:2"},
           {"", "load\n5\n7\n", "interval = 3600"},
           {"interval=1", "5,5\n7,5\n", R"(add decimal = ",")"},
           {"interval=1", "load\n5\nERR\n7\n", R"(missing = "ERR")"},
           {"", "01/02/2024 00:00,5\n01/02/2024 01:00,7\n",
            R"(time_format = "%d/%m/%Y %H:%M" or time_format = "%m/%d/%Y %H:%M")"},
           {"", "01.02.2024;5\n13.02.2024;7\n", R"(time_format = "%d.%m.%Y" if)"},
           {"", "00:00:00,5\n00:00:10,7\n", R"(time_format = "%H:%M:%S")"},
           {"", "2023-02-28,5\n2023-02-29,7\n", "a.csv:2"},
           {"time_format='%d.%m.%Y'", "01.02.2024 10:00;5\n", "is no date of the form"},
           {"time_format='%m-%d'", "02-28,5\n02-29,7\n", "leap year"},
           {"time_format='%Y-%M-%d %H:%M'", "0,5\n", "%M twice"},
           {"time_format='%Y%m%d%H%M'", "2024010113,5\n", "is no date of the form"},
           {"time_format='%Q'", "0,5\n", "%Q is unknown"},
           {"time_format='%I:%M'", "0,5\n", "add %p"},
           {"column=2", "t,P,Q\n0,987,1\n1,1,234,1\n2,900,1\n3,800,1\n", "a.csv:3"},
           {"column=2", "0 5 1\n1 1\n2 9 1\n3 9 1\n", "a.csv:2"},
           {"", "0;0,5\n1;1.5\n", "both points and commas"},
           {"column=3", "t,a,b\n0,5,\n1,6,\n", "only gaps"}}) {
    write("a.csv", sample.text);
    refuses({"source=" + schedule_with(sample.keys)}, sample.words);
  }
  refuses({"time.epoch=1.2.2024"}, "starts with its year");
  refuses({"source={value=1, schedule={kind='table', points=[[0, 1]], column=2}}"},
          "goes with file");
}

TEST_CASE("dates") {
  constexpr long double leap_day = 19782 * 86400.0L;  // 54 years with 13 leap days, and 59 days
  for (const char* stamp :
       {"2024-02-29 13:05", "2024-02-29T13:05:00Z", "2024/2/29 1:05:00 PM", "2024.02.29 13:05 UTC",
        "20240229:1305", "20240229T130500", "2024 2 29 13 5", "2024-Feb-29 13:05",
        "2024-02-29 14:35:00.000+01:30", "2024-02-29T08:05-0500"}) {
    CHECK_MESSAGE(input::read_year_first(stamp).value_or(input::Date{}).seconds == leap_day + 47100,
                  std::string(stamp));
  }
  const auto with_format = [](const char* stamp, const char* format) {
    return input::read_date(stamp, format, std::chrono::year(2024) / 2 / 29)
               .value_or(input::Date{})
               .seconds -
           leap_day;
  };
  CHECK(with_format("28.02.24 24:00", "%d.%m.%y %R") == 0);
  CHECK(with_format("Thu, 29 February 2024 12:00:01 AM", "%a, %d %B %Y %r") == 1);
  CHECK(with_format("2024 60 0030", "%Y %j %H%M") == 1800);
  CHECK(with_format("00:00:01,25", "%T") == 1.25);
  CHECK(with_format("00:00:01.25", "%H:%M:%S.%f") == 1.25);
  CHECK(with_format("1709164800.5", "%s") == 0.5);
  CHECK(input::read_year_first("1969-12-31 23:59:59-01:00")->text() == "1969-12-31 23:59:59-01:00");
}

TEST_CASE_FIXTURE(Scratch, "dated tables share an epoch") {
  write("a.csv", "2024-03-01 06:00,1\n2024-03-02 06:00,2\n");
  write("b.csv", "2024-02-28,1\n2024-03-03,2\n");
  write("c.csv", "03/01,1\n03/02,2\n");
  const std::string sources =
      fmt::format("source=[{}, {}, {}]", schedule_with("time_scale='1/86400'"),
                  schedule_with("time_scale='1/86400'", "b.csv"),
                  schedule_with("time_format='%m/%d'", "c.csv"));
  const Case given = read({sources});
  CHECK(table_of(given, 0).times[0] == doctest::Approx(2.25).epsilon(1e-15));
  CHECK(table_of(given, 1).times[0] == 0);
  CHECK(table_of(given, 2).times[0] == 2 * 86400);
  CHECK(given.readings.tables.at(0).epoch == "2024-02-28 00:00:00");
  for (const char* epoch : {"time.epoch=2024-03-02", "time.epoch='2024-03-02 00:00'",
                            "time.epoch=2024-03-02T00:00:00"}) {
    const Case later = read({sources, epoch});
    CHECK(table_of(later, 2).times == Numbers{-86400, 0});
    CHECK(table_of(read({}, later.text), 2).times == Numbers{-86400, 0});
  }
}

TEST_CASE_FIXTURE(Scratch, "suspect tables get a warning, and sound ones none") {
  std::string record;
  for (int hour = 0; hour < 48; ++hour) record += fmt::format("{},{}\n", hour, 1 + hour % 7);
  for (const Sample& sample :
       std::vector<Sample>{{"", "0,5\n1,-9999\n2,7\n3,-9999\n",
                            "-9999 in 2 of the rows looks like a gap marker, since the others lie "
                            "from 5 to 7; add missing = -9999"},
                           {"", "0,-5\n1,99.9\n2,30\n", "missing = 99.9"},
                           {"", "0,5\n1,9.96921e36\n2,7\n", "gap marker"},
                           {"missing=-9999", "0,5\n1,-6999\n2,7\n", "missing = -6999"},
                           {"missing=[]", "0,5\n1,-9999\n2,7\n"},
                           {"", "0,0\n1,999\n2,0\n"},
                           {"", "0,0\n1,999\n2,950\n"},
                           {"", "0,1e21\n1,3e21\n2,0\n"},
                           {"", "202401010000,5\n202401010100,9\n",
                            "only sees the value 5: its rows span t = 202401010000 to "
                            "202401010100, and the run t = 0 to 100"},
                           {"", "-20,5\n-10,9\n", "only sees the value 9"},
                           {"repeat=true", "-20,5\n-10,9\n"},
                           {"", "50,0\n60,1\n"},
                           {"", record, "ends early"},
                           {"time_scale=2", record},
                           {"", "2024-01-01,5\n2024-01-01,6\n2024-01-01,7\n2024-01-01,8\n",
                            "2 of the 4 rows never take effect"}}) {
    write("a.csv", sample.text);
    const std::string warnings =
        all_warnings(read({"source=" + schedule_with(sample.keys), "time.steps=1000"}));
    CAPTURE(sample.text);
    CHECK_MESSAGE((sample.words.empty() ? warnings.empty()
                                        : warnings.find(sample.words) != std::string::npos),
                  warnings);
  }
  write("a.csv", "2024-01-01T00:00+01:00,5\n2024-01-02T00:00+01:00,6\n");
  CHECK(all_warnings(read({"source=" + schedule_with(""), "time.epoch=2024-01-01"}))
            .find("time zone") != std::string::npos);
}

TEST_CASE_FIXTURE(Scratch, "a condition on every face is reported once") {
  write("a.csv", "t,P\n0,5\n1,\n2,9\n");
  const Case given =
      read({"boundary.all.value=1", "boundary.all.schedule={kind='table', file='a.csv'}"});
  CHECK(given.warnings.size() == 1);
  CHECK(given.readings.tables.size() == 1);
}

}  // namespace
}  // namespace modejump::testing
