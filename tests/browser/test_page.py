"""The page round any notebook, under Voilà and in JupyterLab."""

from playwright.sync_api import expect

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
