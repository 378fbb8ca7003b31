import os
import subprocess
import sys
from pathlib import Path

import httpx
import pytest

import fishwheel


class App:
    """The real server, in a process of its own, on loopback."""

    def __init__(self, folder):
        self.folder = folder
        self.start()

    def start(self):
        code = {"PYTHONPATH": str(Path(fishwheel.__file__).parents[1])}
        command = [sys.executable, "-m", "fishwheel", "app", self.folder, "--no-browser"]
        self.process = subprocess.Popen(
            command, stdout=subprocess.PIPE, text=True, env=os.environ | code
        )
        self.link = self.process.stdout.readline().strip()
        self.client = httpx.Client(base_url=self.link, timeout=300, trust_env=False)

    def kill(self):
        self.client.close()
        self.process.kill()
        self.process.communicate()

    def study(self, origin, name):
        """A copy of a template or bundled study: its folder, and the address of its overview."""
        fishwheel.init(origin, self.folder / name)
        return self.folder / name, f"{self.link}study/{name}/"


@pytest.fixture(scope="session")
def app(tmp_path_factory):
    """One server for all the tests that need not stop it. Each makes a study of its own."""
    running = App(tmp_path_factory.mktemp("app") / "studies")
    yield running
    running.kill()


@pytest.fixture
def own_app(tmp_path):
    running = App(tmp_path / "studies")
    yield running
    running.kill()


@pytest.fixture
def page(browser):
    """A laptop's window. Any error in a page's scripts fails the test."""
    context = browser.new_context(viewport={"width": 1280, "height": 800})
    context.set_default_timeout(120_000)
    errors = []
    context.on("weberror", lambda error: errors.append(error.error))
    yield context.new_page()
    context.close()
    assert not errors


@pytest.fixture
def paste(page):
    """Paste text into a field, through the browser's own clipboard."""
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])

    def into(field, text):
        field.focus()
        page.evaluate("text => navigator.clipboard.writeText(text)", text)
        page.keyboard.press("ControlOrMeta+V")

    return into


@pytest.fixture
def saved(page):
    """Do something that saves, wait for the page that follows, and give its message."""

    def by(action):
        page.evaluate("document.body.dataset.old = ''")
        action()
        page.wait_for_selector("body[data-checked]:not([data-old])")
        return page.wait_for_selector("#status:not(:empty)").inner_text()

    return by


@pytest.fixture
def sent(page):
    """Send what a button would, and give the app's message without loading the page again."""
    script = """async (button) => {
      const address = button.getAttribute("formaction") ?? button.form.getAttribute("action");
      const answer = await (await post(address, await fieldsOf(button.form, button))).json();
      return answer.message ?? answer.problems;
    }"""
    return lambda button: button.evaluate(script)
