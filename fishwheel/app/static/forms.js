// Every form with an action is sent as JSON, so that a refusal leaves what was typed in place.
// One with `data-fleeting` holds nothing worth saving. `data-confirm` on a button asks first.
const seen = JSON.parse(document.body.dataset.seen);
const unsaved = new Set();
const MOST_BYTES = 100e6;

function say(message) {
  document.getElementById("status").textContent = message;
}

function encoded(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    const data = () => reader.result.slice(reader.result.indexOf(",") + 1 || Infinity);
    reader.onload = () => resolve({ name: file.webkitRelativePath || file.name, data: data() });
    reader.onerror = () => reject(new Error(`${file.name} cannot be read. Close it in any other program.`));
    reader.readAsDataURL(file);
  });
}

// A name that ends in [] gives a list. A form's "collect" event may add to the fields.
async function fieldsOf(form, button) {
  const fields = { seen };
  const entries = [...new FormData(form, button)];
  if (entries.reduce((sum, [, value]) => sum + (value.size || 0), 0) > MOST_BYTES) {
    throw new Error(`At most ${MOST_BYTES / 1e6} MB can be sent at once.`);
  }
  for (const [name, value] of entries) {
    if (value instanceof File) {
      if (value.name) (fields[name] ??= []).push(await encoded(value));
    } else if (name.endsWith("[]")) (fields[name.slice(0, -2)] ??= []).push(value);
    else fields[name] = value;
  }
  form.dispatchEvent(new CustomEvent("collect", { detail: fields }));
  return fields;
}

async function post(address, fields) {
  const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(fields) };
  return fetch(address, request).catch(() => {
    throw new Error("The app is not running, so nothing was saved. Start it again, and copy over what you typed.");
  });
}

async function saveDownload(form, response) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(await response.blob());
  link.download = decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]);
  link.click();
  const warnings = JSON.parse(response.headers.get("Fishwheel-Warnings") ?? "[]");
  forgetProblems(form);
  form.append(...warnings.map((text) => element("p", "warning of-download", text)));
  say(`Downloaded ${link.download}.${warnings.length ? " Read what is under the button before you send it out." : ""}`);
}

async function submit(form, button) {
  const address = button?.getAttribute("formaction") ?? form.getAttribute("action");
  const response = await post(address, await fieldsOf(form, button));
  if (response.headers.has("Content-Disposition")) return unsaved.delete(form), saveDownload(form, response);
  if (!response.headers.get("Content-Type").includes("json")) throw new Error(await response.text());
  const answer = await response.json();
  if (answer.problems) return refuse(form, answer.problems);
  unsaved.clear();
  sessionStorage.setItem("message", answer.message);
  const next = new URL(answer.go || location.href, location.href);
  const isHere = next.pathname + next.search === location.pathname + location.search;
  if (answer.go) location.assign(next);
  if (isHere) location.reload();
}

addEventListener("submit", async (event) => {
  const { target: form, submitter: button } = event;
  if (!form.hasAttribute("action") || form.getAttribute("method") === "get") return;
  event.preventDefault();
  if (form.ariaBusy || (button?.dataset.confirm && !confirm(button.dataset.confirm))) return;
  const others = [...unsaved].some((other) => other !== form && other.isConnected);
  if (others && !confirm("Another part of this page has changes that are not saved. Go on without them?")) return;
  form.ariaBusy = "true";
  say("Working…");
  try {
    await submit(form, button);
  } catch (error) {
    refuse(form, [{ text: error.message }]);
  }
  form.ariaBusy = null;
});

// A field with `data-send` sends its form as soon as it is filled, as for files that are dropped in.
addEventListener("change", ({ target }) => "send" in target.dataset && target.form.requestSubmit());
addEventListener("input", ({ target }) => {
  const { form } = target;
  if (!form?.hasAttribute("action") || "fleeting" in form.dataset || "send" in target.dataset) return;
  unsaved.add(form);
  say("Not saved yet.");
});
addEventListener("beforeunload", (event) => unsaved.size && event.preventDefault());
// A file dropped beside its box would take the page's place.
for (const kind of ["dragover", "drop"]) {
  addEventListener(kind, (event) => {
    if (event.dataTransfer.types.includes("Files") && event.target.type !== "file") event.preventDefault();
  });
}

// A screen reader announces a change to the status, but not what it holds as the page loads.
const message = sessionStorage.getItem("message");
sessionStorage.removeItem("message");
if (message) setTimeout(() => say(message), 100);
