"""The page round any notebook, under Voilà and in JupyterLab."""

from playwright.sync_api import expect

from tests.browser import driving

BUTTON = """
import ipywidgets
button = ipywidgets.Button(description="0", icon="check", layout={"width": "100%", "margin": "0"})
button.on_click(lambda _: setattr(button, "description", str(int(button.description) + 1)))
button
"""
SLOW_SCRIPT = """
import anywidget
class Slow(anywidget.AnyWidget):
    _esm = '''
    await new Promise((resume) => setTimeout(resume, 2500));
    export default { render({ model, el }) {
      model.on("msg:custom", (text) => (el.textContent = text));
      model.send("asked");
    } };'''
slow = Slow().add_class("slow")
slow.on_msg(lambda *_: slow.send("answered"))
slow
"""


def test_a_widget_gets_the_whole_window_and_its_icons(visit_cells):
    page = visit_cells(BUTTON)
    button = page.locator(".jupyter-button")
    button.click()
    expect(button).to_have_text("1")
    box = button.bounding_box()
    assert (box["x"], box["y"], box["width"]) == (0, 0, 1366)
    page.wait_for_function(
        "[...document.fonts].some(f => f.family.includes('Awesome') && f.status === 'loaded')"
    )


def test_a_widget_answers_in_jupyterlab(visit_lab):
    button = visit_lab(BUTTON).locator(".jupyter-button")
    button.click()
    expect(button).to_have_text("1")


def test_output_that_a_busy_server_reads_late_is_still_shown(visit_cells):
    late = (
        "import io, sys, time\n"
        "sys.stdout = sys.stderr = io.StringIO()  # Flushing the real ones would wait.\n"
        "get_ipython().kernel.iopub_thread.schedule(lambda: time.sleep(6))\n"
    )
    expect(visit_cells(late + BUTTON).locator(".jupyter-button")).to_have_text("0")


def test_a_widget_whose_script_loads_slowly_still_gets_updates(visit_cells):
    page = visit_cells(SLOW_SCRIPT)
    expect(page.locator(".slow")).to_have_text("answered")
    expect(page.locator("#opening-notice")).to_have_count(0)


def test_an_upload_beyond_tornados_default_limit_arrives(visit_cells, tmp_path):
    page = visit_cells(
        "import ipywidgets as w\n"
        "upload, size = w.FileUpload(), w.Label()\n"
        "upload.observe(lambda c: setattr(size, 'value', str(len(c.new[0].content))), 'value')\n"
        "w.VBox([upload, size])"
    )
    (tmp_path / "large").write_bytes(bytes(12_000_000))
    with page.expect_file_chooser() as chooser:
        page.locator(".widget-upload").click()
    chooser.value.set_files(tmp_path / "large")
    expect(page.locator(".widget-label")).to_have_text("12000000")


def test_the_left_arrow_moves_a_slider_where_jupyter_hears_keys_first(visit_lab):
    page = driving.ready(visit_lab("from widgets import Dashboard\nDashboard()"))
    # Notebook 7 listens so.
    page.evaluate(
        "addEventListener('keydown', (key) => jupyterapp.commands.processKeydownEvent(key), true)"
    )
    slider = driving.slider(page, "Target opinion")
    slider.click()
    slider.press("ArrowLeft")
    expect(page.locator(".os-sentence")).to_contain_text("0.49")


def test_on_a_phone_names_stay_text_and_no_field_makes_it_zoom(visit_cells):
    page = visit_cells(
        "import ipywidgets, networkx as nx\nfrom widgets import Dashboard\n"
        "graph = nx.path_graph(['A$AP', 'Ke$ha', 'Cleo', 'Dev'])\n"
        "display(Dashboard(graph, s0=['A$AP', 'Ke$ha'], k=1), ipywidgets.Label('$x$'))",
        width=390,
        has_touch=True,
        is_mobile=True,
    )
    driving.ready(page).locator("mjx-container").first.wait_for(state="attached")
    expect(page.get_by_text("Led by")).to_contain_text("A$AP and Ke$ha")
    expect(page.locator(".opinion-shift mjx-container")).to_have_count(0)
    # iOS zooms in on a field with smaller type, and does not zoom out again.
    fields = "select, textarea, [contenteditable=true], input:not([type=checkbox], [type=radio])"
    sizes = (
        page.locator(".opinion-shift")
        .locator(fields)
        .evaluate_all(
            "(fields) => fields.map((field) => parseFloat(getComputedStyle(field).fontSize))"
        )
    )
    assert min(sizes) == 16
