// The report in headless Chromium, which scripts/test --all installs.
#include <gmock/gmock.h>

#include <manychain/report.hpp>

#include "output/made_fit.hpp"
#include "support/command.hpp"
#include "support/reference_data.hpp"

namespace mc::test {
namespace {

/// A line for the value of each expression, and then one for each request and each error.
std::string opened(const std::filesystem::path& page, int width, const Words& expressions) {
  const Outcome outcome = run_command(
      joined({"python3", source_file("tests/report/open_in_chromium.py"), page, std::to_string(width)},
             expressions));
  EXPECT_EQ(outcome.status, 0) << outcome;
  return outcome.out;
}

TEST(SlowBrowser, WouldNoticeARequestOrAnError) {
  const ScratchFolder folder;
  folder.write("other.css", "");
  const auto page =
      folder.write("page.html", "<link rel=stylesheet href=other.css><script>missing()</script>");
  EXPECT_THAT(opened(page, 800, {}), testing::ContainsRegex("request: .*other.css\nerror: .*missing"));
}

TEST(SlowBrowser, DrawsEveryPlotWithNoErrorAndNoRequest) {
  const ScratchFolder folder;
  write_report(MadeRun(normal_draws(awkward_names, 64, 50)).fit(), folder / "report.html");
  // A plot is drawn if a mark that has a colour spans a good part of it on the screen.
  const std::string drawn = R"js(
      const counts = {};
      for (const plot of document.querySelectorAll('svg.plot')) {
        const width = plot.getBoundingClientRect().width;
        const shows = (mark) => width > 100 && mark.getBoundingClientRect().width > width / 4 &&
            /rgb\([1-9]/.test(getComputedStyle(mark).fill + getComputedStyle(mark).stroke);
        const kind = plot.classList[1];
        counts[kind] = (counts[kind] ?? 0) + [...plot.querySelectorAll('path:not(.axis, .guide)')].some(shows);
      }
      Object.entries(counts).join(' '))js";
  for (const int width : {1280, 375}) {
    EXPECT_EQ(
        opened(folder / "report.html", width,
               {drawn, "[...document.querySelectorAll('h3')].map((name) => name.textContent).join(' ')",
                "document.documentElement.scrollWidth <= innerWidth"}),
        "density,4 trace,4 rank,4 autocorrelation,4 pair,3 warmup,1 step,1 acceptance,1 ladder,1 swaps,1 "
        "replicas,1\n<b>x =1+1 a,\"b\" log density\nTrue\n");
  }
}

TEST(SlowBrowser, SearchesAndSortsThousandsOfVariables) {
  const ScratchFolder folder;
  write_report(MadeRun(normal_draws(elements_of("z", 5000), 8, 12)).fit(), folder / "report.html");
  EXPECT_EQ(opened(folder / "report.html", 1280,
                   {"var shown = () => [...document.querySelectorAll('#estimates tbody tr')].filter((row) => "
                    "row.offsetHeight); shown().length",
                    "document.getElementById('more').click(); shown().length",
                    "var mean = document.querySelectorAll('#estimates thead th')[2]; mean.click(); "
                    "mean.click(); shown()[0].cells[0].textContent",
                    "var box = document.getElementById('find'); box.value = 'Z[4321'; box.dispatchEvent(new "
                    "Event('input')); shown().map((row) => row.cells[0].textContent).join()"}),
            "20\n100\nz[5000]\nz[4321]\n");
}

}  // namespace
}  // namespace mc::test
