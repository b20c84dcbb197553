"""Make the pictures in this folder from the real dashboard: `python -m docs.record`."""

import io
from pathlib import Path

from PIL import Image, ImageDraw
from playwright.sync_api import Browser, Page

from benchmarks.browser import chromium
from tests import real_data, servers
from tests.browser import driving

FOLDER = Path(__file__).parent
Point = tuple[float, float]

_WORDS = {"The question": "Should phones be banned?", "Blue's name": "No", "Orange's name": "Yes"}
_PICKS = {
    "Otter": ["Chloe Marsh", "Ravi Shah"],
    "Heron": ["Amara Okafor", "Chloe Marsh", "Kofi Mensah"],
    "Lynx": ["Bea Lindqvist", "Hana Sato"],
    "Puffin": ["Chloe Marsh", "Quinn Adler", "Vera Kovac"],
    "Gecko": ["Liam Doyle", "Amara Okafor"],
    "Moth": ["Chloe Marsh", "Priya Menon", "Ben Carter"],
}


class Film:
    """Screenshots with the pointer drawn in, as a headless browser shows none."""

    def __init__(self, page: Page) -> None:
        self.page = page
        self.frames: list[Image.Image] = []
        self.durations: list[int] = []
        self._pointer: Point = (640, 560)

    def shoot(self, milliseconds: int, settle: int = 1200) -> None:
        self.page.wait_for_timeout(settle)  # The charts and the advice follow the colours.
        frame = Image.open(io.BytesIO(driving.ready(self.page).screenshot())).convert("RGB")
        x, y = self._pointer
        arrow = [(0, 0), (0, 22), (6, 17), (10, 26), (14, 24), (10, 16), (17, 16)]
        ImageDraw.Draw(frame).polygon([(x + a, y + b) for a, b in arrow], "black", "white")
        self.frames.append(frame)
        self.durations.append(milliseconds)

    def move(self, end: Point, steps: int, milliseconds: int = 50, settle: int = 50) -> None:
        (x, y), (far_x, far_y) = self._pointer, end
        for step in range(1, steps + 1):
            self._pointer = x + (far_x - x) * step / steps, y + (far_y - y) * step / steps
            self.page.mouse.move(*self._pointer)
            self.shoot(milliseconds, settle)

    def click(self, name: int) -> None:
        self.move(driving.pixel(self.page, name), 5)
        self.page.mouse.click(*self._pointer)
        self.shoot(1800)

    def slide(self, label: str, *shares: float) -> None:
        self.move(driving.slider_pixel(self.page, label, shares[0]), 5)
        self.page.mouse.down()
        for share in shares[1:]:
            self.move(driving.slider_pixel(self.page, label, share), 6, 250, 700)
        self.page.mouse.up()
        self.shoot(1500)

    def save(self, path: Path) -> None:
        # One palette for all frames lets the file hold only what changes between them.
        width, height = self.frames[0].size
        sheet = Image.new("RGB", (width, height * len(self.frames[::4])))
        for i, frame in enumerate(self.frames[::4]):
            sheet.paste(frame, (0, height * i))
        palette = sheet.quantize(255, Image.Quantize.MAXCOVERAGE)
        first, *rest = (f.quantize(palette=palette, dither=Image.Dither.NONE) for f in self.frames)
        first.save(path, save_all=True, append_images=rest, duration=self.durations, loop=0)


def _opened(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.set_default_timeout(servers.PATIENCE * 1000)
    page.add_init_script("localStorage['opinion-shift:guide'] = '0'")
    page.goto(url)
    return driving.ready(page)


def _crowd(browser: Browser) -> None:
    with servers.launch(real_data.DATA / "soc-Slashdot0902.txt.gz") as server:
        page = _opened(browser, server.url)
        driving.more_settings(page)
        driving.button(page, "Choose many").click()
        driving.choose(page, "Choose", "Most followed")
        driving.button(page, "Make them lead Blue").click()
        driving.button(page, "More settings").click()
        page.get_by_text("can reach").wait_for()
        _still(page, "crowd.png")


def _tutorial(browser: Browser) -> None:
    """Follow tutorial.md step by step, with a made-up class of six players."""
    with servers.launch("--host", servers.shared_host()) as server:
        page = _opened(browser, server.url)
        page.get_by_role("tab", name="Files").click()
        page.locator(".os-picker input").first.set_input_files(real_data.SURVEY)
        page.get_by_text("28 people, 73 ties").wait_for()
        _still(page, "import.png", height=660)
        driving.button(page, "Open").click()
        page.get_by_text("These are people's own opinions").wait_for()
        page.get_by_role("tab", name="Charts").click()
        driving.click(driving.ready(page), "Jonah Reyes")
        driving.more_settings(page)
        for label, text in _WORDS.items():
            driving.enter(page, label, text)
        driving.button(page, "More settings").click()
        driving.slide(page, "Target opinion", 0.7)
        page.get_by_text("(target 0.70)").wait_for()
        _still(page, "class.png")

        page.get_by_role("tab", name="Play").click()
        for name in "Challenge", "New target", "Present", "Share", "Continue":
            driving.button(driving.ready(page), name).click()
        page.get_by_role("img", name="QR code").wait_for()
        link = page.get_by_label("Link", exact=True).input_value()
        page.keyboard.press("Escape")
        phones = [_player(browser, link, *player) for player in _PICKS.items()]
        page.get_by_text(f"{len(phones)} answers").wait_for()
        _still(phones[0], "phone.png")
        driving.button(page, "Reveal").click()
        page.get_by_text("Picked most").first.wait_for()
        _still(page, "reveal.png")


def _player(browser: Browser, link: str, nickname: str, picks: list[str]) -> Page:
    phone = browser.new_page(viewport={"width": 375, "height": 553}, has_touch=True, is_mobile=True)
    phone.goto(link)
    phone.get_by_text("tap people").wait_for()
    phone.locator(".opinion-shift[data-busy=false]").wait_for()
    for name in picks:
        phone.touchscreen.tap(*driving.pixel_on_canvas(phone, name))
        driving.button(phone, f"{name} ×").wait_for()
    phone.get_by_label("Nickname").fill(nickname)
    driving.button(phone, "Hand in").tap()
    return phone


def _still(page: Page, name: str, height: int | None = None) -> None:
    page.mouse.move(0, 0)
    page.evaluate("() => document.activeElement.blur()")
    page.wait_for_timeout(1500)  # The charts and the advice follow the colours.
    picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    picture.crop((0, 0, picture.width, height or picture.height)).save(FOLDER / name, optimize=True)


def main() -> None:
    with chromium() as browser, servers.launch() as server:
        _tutorial(browser)
        _crowd(browser)
        page = _opened(browser, server.url)
        page.get_by_text("can reach").wait_for()
        film = Film(page)
        film.shoot(1500)
        _still(page, "dashboard.png")
        film.click(33)
        film.slide("Target opinion", 0.5, 0.14, 0.62)
        film.slide("Most leaders", 2 / 9, 8 / 9)
        driving.button(page, "Domination").click()
        film.shoot(2500)
        film.save(FOLDER / "dashboard.gif")


if __name__ == "__main__":
    main()
