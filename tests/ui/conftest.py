import pytest

from ink_planner.api.planning import solve
from ink_planner.ui.app import application
from ink_planner.ui.document import Document
from ink_planner.ui.window import Window
from ink_planner.ui.worker import end_all_jobs
from tests.support import sample


@pytest.fixture
def document(qapp):
    """`master-four` in a real file. `document.create(plant.tables)` opens another plant."""
    application()
    document = Document()
    document.create(sample("master-four").tables)
    yield document
    document.close()
    assert end_all_jobs(120)
    qapp.clipboard().clear()  # the offscreen clipboard crashes at exit while it holds Python's data


@pytest.fixture
def planned(document):
    """`document`, with a plan."""
    document.commit("Generate", plan=solve(document.plant, iterations=50))
    return document


@pytest.fixture
def window(qtbot, document):
    """The shown and active window on `document`. `window.page(name)` gives a page."""
    window = Window(document)
    qtbot.addWidget(window, before_close_func=lambda _: document.autosave.close())
    window.showNormal()
    window.resize(1366, 768)
    window.activateWindow()
    qtbot.waitUntil(window.isActiveWindow)
    return window
