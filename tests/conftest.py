import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

# Chromium loads two pages of its own for each window's address bar, which cost more than most
# tests do. Naming any feature replaces Playwright's list, so the rest are from that.
UNWANTED_FEATURES = (
    "WebUIOmniboxPopup,WebUIOmniboxAimPopup,SpareRendererForSitePerProcess,"
    "AimEnabled,AvoidCorsURLLoaderRestartOnRedirect,AvoidUnnecessaryBeforeUnloadCheckSync,"
    "DestroyProfileOnBrowserClose,HttpsFirstBalancedModeAutoEnable,HttpsUpgrades,LensOverlay,"
    "MediaRouter,NetworkTimeServiceQuerying,OptimizationHints,PaintHolding,PreconnectToSearch,"
    "ThirdPartyStoragePartitioning"
)


@pytest.fixture(scope="session")
def outside():
    """The folder of other people's data, which the project does not carry."""
    folder = os.environ.get("FISHWHEEL_OUTSIDE_DATA")
    if not folder:
        pytest.skip("FISHWHEEL_OUTSIDE_DATA is not set")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def browser():
    """The system's Chromium, driven by Playwright."""
    import shutil

    from playwright.sync_api import sync_playwright

    names = ("chromium", "chromium-browser", "google-chrome")
    program = os.environ.get("FISHWHEEL_BROWSER") or next(
        filter(None, map(shutil.which, names)), ""
    )
    if not program:
        pytest.skip("no Chromium on PATH, and FISHWHEEL_BROWSER is not set")
    with sync_playwright() as playwright:
        flags = ["--disable-gpu", f"--disable-features={UNWANTED_FEATURES}"]
        chromium = playwright.chromium.launch(executable_path=program, args=flags)
        yield chromium
        chromium.close()
