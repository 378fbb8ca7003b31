"""A room of 300 answering at once while the app is killed, and how quickly its results follow.

The replies are invented ratings of every item of the Kenai outline, sent over loopback. The app is
killed once half are acknowledged, and started again; the other phones keep trying, and then all
send once more. A refresh is the wall time from a change to a reply until the projected page has
the results again, set beside a fresh process of `fishwheel score` on the same folder.
"""

import argparse
import http.client
import json
import random
import re
import statistics
import subprocess
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from urllib.parse import urlsplit

import fishwheel

FISHWHEEL = [sys.executable, "-m", "fishwheel"]
GROUPS = [f"Group {letter}" for letter in "ABCDEFGHIJKLMN"]


def call(link, fields=None):
    """The status and text of a page, or of the answer to some fields."""
    url = urlsplit(link)
    connection = http.client.HTTPConnection(url.netloc, timeout=60)
    try:
        body = None if fields is None else json.dumps(fields)
        headers = {"Content-Type": "application/json"}
        connection.request("POST" if body else "GET", url.path, body, headers)
        response = connection.getresponse()
        return response.status, response.read().decode()
    finally:
        connection.close()


class App:
    def __init__(self, folder):
        self.folder = folder
        self.start()

    def start(self):
        command = [*FISHWHEEL, "app", self.folder, "--no-browser"]
        self.process = subprocess.Popen(
            command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
        )
        if not (link := self.process.stdout.readline().strip()):
            sys.exit("The app did not start.")
        self.meeting = f"{link}study/kenai/meeting"

    def kill(self):
        self.process.kill()
        self.process.communicate()


def invented_replies(page, count):
    form = json.loads(re.search(r'id="questionnaire">(.*?)</script>', page, re.DOTALL)[1])
    chance = random.Random(1)
    return [
        {key: form[key] for key in ("goal", "form", "round")}
        | {
            "reply": f"{person:012x}",
            "saved": "2030-01-01T00:00:00.000Z",
            "stakeholder": GROUPS[person % len(GROUPS)],
            "ratings": [
                {"parent": group["parent"], "item": item, "rating": chance.randint(1, 9)}
                for group in form["groups"]
                for item in group["items"]
            ],
        }
        for person in range(count)
    ]


def send_at_once(link, replies, on_receipt=lambda reply: None):
    """Each phone tries until its reply is acknowledged. Returns how many tries failed."""
    together, deadline = threading.Barrier(len(replies)), time.monotonic() + 300

    def phone(reply):
        together.wait()
        failed = 0
        while time.monotonic() < deadline:
            try:
                if call(f"{link}/reply", reply)[0] == 200:
                    on_receipt(reply)
                    return failed
            except (OSError, http.client.HTTPException):
                pass
            failed += 1
            time.sleep(1)
        raise TimeoutError("A reply never got through.")

    with ThreadPoolExecutor(len(replies)) as pool:
        return sum(pool.map(phone, replies))


def missing(replies, folder):
    kept = [json.loads(file.read_text()) for file in folder.glob("*.json")]
    ratings = {reply["reply"]: reply["ratings"] for reply in kept}
    return sum(ratings.get(reply["reply"]) != reply["ratings"] for reply in replies)


def crash(app, link, replies, folder):
    """Whether all is well after the app is killed in the midst of the replies."""
    acknowledged, halfway = [], threading.Event()

    def note(reply):
        acknowledged.append(reply)
        if len(acknowledged) >= len(replies) // 2:
            halfway.set()

    with ThreadPoolExecutor(1) as pool:
        sending = pool.submit(send_at_once, link, replies, note)
        halfway.wait(300)
        app.kill()
        time.sleep(0.5)  # for receipts that were on their way
        lost = missing(acknowledged, folder / "replies")
        print(f"killed with {len(acknowledged)} acknowledged, of which {lost} were not on disk")
        midway = len(acknowledged) < len(replies)
        app.start()
        print(f"all {len(replies)} got through, after {sending.result()} failed tries")
    start = time.perf_counter()
    again = [reply | {"saved": "2030-01-01T00:00:01.000Z"} for reply in replies]
    failed = send_at_once(link, again)
    print(f"all sent again at once: {time.perf_counter() - start:.1f} s, {failed} failed tries")
    lost += missing(replies, folder / "replies")
    doubled = len(fishwheel.score(folder)["respondents"]) - len(replies)
    print(f"lost: {lost}; doubled: {doubled} (target: none)")
    return midway and not lost and not doubled


def seconds_to_refresh(app, folder):
    file = next((folder / "replies").glob("*.json"))
    reply = json.loads(file.read_text())
    reply["ratings"][0]["rating"] = reply["ratings"][0]["rating"] % 9 + 1
    start = time.perf_counter()
    file.write_text(json.dumps(reply))
    while "What matters most" not in call(f"{app.meeting}/projected")[1]:
        if time.perf_counter() - start > 300:
            sys.exit("The results never came.")
        time.sleep(0.1)
    return time.perf_counter() - start


def seconds_to_score(folder):
    start = time.perf_counter()
    subprocess.run([*FISHWHEEL, "score", folder], check=True, capture_output=True)
    return time.perf_counter() - start


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--replies", type=int, default=300)
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as home:
        folder = fishwheel.init("kenai", Path(home, "kenai")).parent
        app = App(home)
        try:
            asking = {"method": "ratings", "language": "en", "groups": "\n".join(GROUPS)}
            call(f"{app.meeting}/open", asking | {"address": "127.0.0.1"})
            link = re.search(r'id="link">(.*?)<', call(app.meeting)[1])[1]
            replies = invented_replies(call(link)[1], options.replies)
            print(f"{len(replies)} replies of {len(replies[0]['ratings'])} ratings")
            sound = crash(app, link, replies, folder)
            call(f"{app.meeting}/move", {"stage": "revealed"})
            first = seconds_to_refresh(app, folder)
            turns = [
                (seconds_to_refresh(app, folder), seconds_to_score(folder))
                for _ in range(options.repeats)
            ]
        finally:
            app.kill()
    refresh, score = map(statistics.median, zip(*turns, strict=True))
    print(f"first results, with every reply still to be read: {first:.2f} s")
    print(f"refresh: {refresh:.2f} s; fishwheel score: {score:.2f} s")
    print(f"refresh / score: {refresh / score:.2f} (target: under 0.25)")
    sys.exit(not sound)


if __name__ == "__main__":
    main()
