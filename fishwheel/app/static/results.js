// Starts and cancels a run, and follows it. The page is drawn again only for a new answer or problem.
const part = (id) => document.getElementById(id);
const runForm = part("run");
const isBusy = ({ phase }) => phase === "running" || phase === "writing";
const ARRIVALS = {
  running: "",
  writing: "The answer is ready.",
  done: "The report is ready.",
  cancelled: "Cancelled.",
  failed: "The work was stopped.",
};
const IDLE = 2000; // milliseconds between looks at whether the files have changed
let news = runForm && JSON.parse(runForm.dataset.news);
const drawn = news?.shown;
let watch = 0; // only the latest `follow` goes on

function reveal(id, isShown) {
  if (part(id)) part(id).hidden = !isShown;
}

function write(id, text) {
  if (part(id).textContent !== text) part(id).textContent = text;
}

function draw() {
  const [running, stale] = [news.phase === "running", Boolean(news.changed)];
  const focused = document.activeElement;
  reveal("run", !running);
  reveal("working", isBusy(news));
  reveal("stopped", !running);
  reveal("stale", stale);
  reveal("files", news.ready);
  reveal("unwritten", news.phase === "cancelled" && !news.ready);
  reveal("saved", news.phase === "done");
  write("doing", `${news.doing}…`);
  write("left", `${news.left} ${news.notice}`.trim());
  write("changed", news.changed);
  if (news.share === null) part("bar").removeAttribute("value");
  else part("bar").value = news.share;
  const button = runForm.querySelector("button");
  const isCurrent = !stale && (news.ready || news.phase === "writing");
  button.classList.toggle("primary", !isCurrent);
  part("read")?.classList.toggle("primary", isCurrent);
  part("outcome")?.classList.toggle("dated", stale || running);
  for (const mark of document.querySelectorAll(".late")) mark.hidden = !stale;
  if (focused.closest("[hidden]")) (running ? part("cancel") : button).focus();
}

async function follow() {
  const own = (watch += 1);
  while (own === watch) {
    const response = await fetch(`${runForm.dataset.address}/progress?phase=${news.phase}`).catch(() => null);
    const latest = response?.ok && (await response.json());
    if (own !== watch) return;
    if (!latest) return lose();
    if (latest.shown !== drawn && latest.phase !== "running") {
      sessionStorage.setItem("message", ARRIVALS[latest.phase]);
      return location.reload();
    }
    if (latest.phase !== news.phase) say(ARRIVALS[latest.phase]);
    else if (latest.changed && !news.changed) say("This result is now out of date.");
    news = latest;
    draw();
    if (!isBusy(news)) await new Promise((resolve) => setTimeout(resolve, IDLE));
  }
}

function lose() {
  news = { ...news, phase: "failed", ready: false };
  draw();
  say("The app cannot be reached. Start it again, and open its new link.");
}

async function ask(action, fields) {
  const response = await post(`${runForm.dataset.address}/${action}`, fields).catch(() => null);
  return response?.ok ? follow() : lose();
}

if (runForm) {
  runForm.addEventListener("submit", (event) => {
    event.preventDefault();
    ask("run", Object.fromEntries(new FormData(runForm)));
  });
  part("cancel").addEventListener("click", () => ask("cancel", {}));
  draw();
  follow();
}
