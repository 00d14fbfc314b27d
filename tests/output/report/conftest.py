import shutil

import pytest

from northsea_p2h.output.report import write_report


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api")
    found = filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    if not (program := next(found, None)):
        pytest.skip("Chromium is absent")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=program)


@pytest.fixture(scope="session")
def small_report(small_results, tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    write_report(small_results.data, path)
    return path


class Reader:
    """Uses the page as a person would, and waits until it has been drawn."""

    def __init__(self, page):
        self.page = page
        self.wait()

    def wait(self):
        self.page.wait_for_selector("#explore[aria-busy=false]")

    def text(self, selector):
        self.wait()
        return " ".join(self.page.inner_text(selector).split())

    def choose(self, **labels):
        for control, label in labels.items():
            self.page.select_option(f"#{control}", label=str(label))
            self.wait()

    def demand(self, twh):
        self.page.fill("#demand", str(twh))
        return self.text("#answer")

    def click_cell(self, row, column):
        script = "at => explorer.map.map.latLngToContainerPoint(at)"
        point = self.page.evaluate(script, [-(row + 0.5), column + 0.5])
        self.page.click("#map", position={"x": point["x"] + 1, "y": point["y"] + 1})

    def unfaded(self):
        script = "explorer.map.clusters.flatMap((c, id) => (c.options.fillOpacity ? [] : [id]))"
        return set(self.page.evaluate(script))


@pytest.fixture
def read(browser):
    """Opens a report, and fails the test on any console message or request for more."""
    faults, context = [], browser.new_context(offline=True)

    def open_report(path, width=1366, height=768):
        page = context.new_page()
        page.set_viewport_size({"width": width, "height": height})
        page.on("console", lambda message: faults.append(message.text))
        page.on("pageerror", faults.append)
        page.on("request", lambda sent: sent.url == path.as_uri() or faults.append(sent.url))
        page.goto(path.as_uri())
        return Reader(page)

    yield open_report
    context.close()
    assert faults == []
