// Keeps each part marked `data-live` as the app would now draw it.
const liveParts = [...document.querySelectorAll("[data-live]")];
const drawn = new Map(liveParts.map((part) => [part, part.innerHTML]));
const OUT_OF_TOUCH = "The app has stopped. Start it again to go on with the meeting, and use its new link.";

async function refresh() {
  const status = document.getElementById("status");
  try {
    const response = await fetch(location.href);
    if (response.status === 403) throw new Error("another run of the app");
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    for (const part of response.ok ? liveParts : []) {
      const now = page.getElementById(part.id);
      if (!now || now.dataset.stage !== part.dataset.stage) return location.reload();
      if (now.innerHTML === drawn.get(part)) continue;
      drawn.set(part, now.innerHTML);
      part.replaceChildren(...now.childNodes);
    }
    if (status.textContent === OUT_OF_TOUCH) status.textContent = "";
  } catch {
    status.textContent = OUT_OF_TOUCH;
  }
  setTimeout(refresh, 1000);
}

setTimeout(refresh, 500);
