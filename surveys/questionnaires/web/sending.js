// In a meeting: replies wait in the browser until the room says that it has them on disk.
// A parcel is {state, mark, text}; its state is the key of the words that tell of it.
const PARCEL = `${questionnaire.marker} parcel ${questionnaire.send_to} `;
const PAUSE = 3000; // milliseconds between tries
const keptParcels = () => Object.entries(localStorage).filter(([key]) => key.startsWith(PARCEL));
const parcels = new Map(stored(() => keptParcels().map(([key, text]) => [key, JSON.parse(text)]), []));
const ownKey = () => `${PARCEL}${identity.code} ${questionnaire.form}`;
let room = { open: true, form: questionnaire.form }; // as last heard
let delivering = false;

// Tells whether the answers have changed, with no second copy of them left in the browser.
function markOfAnswers() {
  return [...JSON.stringify({ ...collect(), saved: "" })].reduce((sum, letter) => (sum * 31 + letter.codePointAt(0)) | 0, 0);
}

function keepParcel(key, parcel) {
  parcels.set(key, parcel);
  stored(() => localStorage.setItem(key, JSON.stringify(parcel)));
}

function receipt() {
  const parcel = parcels.get(ownKey());
  if (parcel && parcel.state === "received" && parcel.mark === markOfAnswers()) return "received";
  if (!room.open || room.form !== questionnaire.form) return "round_closed";
  return parcel && parcel.mark !== markOfAnswers() ? "changed_since" : parcel && parcel.state;
}

function showReceipt() {
  const state = receipt() || "";
  const words = state && worded(state);
  const onward = room.open && room.form !== questionnaire.form;
  if (byId("receipt").textContent !== words) byId("receipt").textContent = words;
  byId("receipt").dataset.state = state;
  byId("save").hidden = !["out_of_reach", "round_closed", "not_accepted"].includes(state);
  byId("send").hidden = state === "round_closed";
  Object.assign(byId("onward"), { hidden: !onward, textContent: worded("next_round", room) });
  if (onward && (state === "received" || isBlank(collect()))) location.reload();
}

// What the room answered, or null if it could not be reached.
async function callRoom(path, request) {
  const stop = new AbortController();
  const timer = setTimeout(() => stop.abort(), 20000);
  try {
    const response = await fetch(questionnaire.send_to + path, { ...request, signal: stop.signal });
    if (response.status === 413) return { receipt: "not_accepted" };
    if (response.status === 403) return { receipt: "round_closed", open: false, over: true };
    return await response.json();
  } catch {
    return null;
  } finally {
    clearTimeout(timer);
  }
}

// Everyone's on this device, as one person may hand it on before theirs got through.
async function deliver() {
  if (delivering) return;
  delivering = true;
  for (const [key, parcel] of [...parcels].filter(([, { text }]) => text)) {
    const answer = await callRoom("/reply", { method: "POST", headers: { "Content-Type": "application/json" }, body: parcel.text });
    if (parcels.get(key) !== parcel) continue;
    const state = answer ? answer.receipt : "out_of_reach";
    // A closed round may be opened again, until the next has begun.
    const waits = !answer || (state === "round_closed" && key.endsWith(` ${room.form}`));
    const settled = { state, mark: parcel.mark, text: waits ? parcel.text : "" };
    const overtaken = stored(() => JSON.parse(localStorage.getItem(key)).mark !== parcel.mark, false);
    if (overtaken) parcels.set(key, settled); // another tab's newer reply keeps its place
    else keepParcel(key, settled);
  }
  delivering = false;
  showReceipt();
}

async function send() {
  if (!questions.some(isAnswered)) return say(worded("need_answer"));
  const needed = groups.map(neededPair).find(Boolean);
  if (needed) return say(gapInWords()), goTo(needed, "input");
  const text = await handOver();
  if (!text) return;
  keepParcel(ownKey(), { state: "sending", mark: markOfAnswers(), text });
  say("");
  showReceipt();
  deliver();
}

async function keepInTouch() {
  await deliver();
  room = (await callRoom("/round")) || room;
  showReceipt();
  if (!room.over) setTimeout(keepInTouch, PAUSE);
}

byId("send").onclick = send;
byId("onward").onclick = () => location.reload();
addEventListener("shown", showReceipt);
addEventListener("online", deliver);
showReceipt();
keepInTouch();
