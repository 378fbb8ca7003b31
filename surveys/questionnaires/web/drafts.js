// Replies kept in the browser, each under a key of its own. A tab writes only over what it wrote
// or read itself, and remembers its key through a reload.
const DRAFT = `${questionnaire.marker} draft `;
const TAB = `${questionnaire.marker} tab ${questionnaire.send_to || questionnaire.form}`;
const FIRST_RELEASE = JSON.stringify([questionnaire.marker, questionnaire.goal, questionnaire.method]);
const draft = { key: "", text: null };

// A browser may forbid storage, or have none left.
function stored(action, otherwise) {
  try {
    return action();
  } catch {
    return otherwise;
  }
}

function readDraft(key) {
  return stored(() => {
    const text = localStorage.getItem(key);
    const reply = JSON.parse(text);
    return belongsHere(reply) && !isBlank(reply) ? { key, text, reply } : null;
  }, null);
}

// Those that this form can continue, newest first.
function drafts() {
  const keys = stored(() => Object.keys(localStorage), []);
  const found = keys.filter((key) => key.startsWith(DRAFT) || key === FIRST_RELEASE).map(readDraft);
  const all = found.filter(Boolean).sort((one, two) => (two.reply.kept || 0) - (one.reply.kept || 0));
  const isHere = ({ reply }) => reply.form === questionnaire.form;
  const replaces = (one, other) =>
    one.reply.reply === other.reply.reply && (isHere(one) || roundOf(one.reply) > roundOf(other.reply));
  return all.filter((one) => isHere(one) || !all.some((other) => replaces(other, one)));
}

function tabDraft() {
  return readDraft(stored(() => sessionStorage.getItem(TAB), ""));
}

// Go on writing to a draft of this very form, or else to a new one.
function useDraft(found) {
  const own = found && found.reply.form === questionnaire.form;
  Object.assign(draft, own ? { key: found.key, text: found.text } : { key: DRAFT + newCode(), text: null });
  stored(() => sessionStorage.setItem(TAB, draft.key));
}

// This tab's draft as another tab has since changed it; otherwise null.
function changedElsewhere() {
  const found = readDraft(draft.key);
  return found && found.text !== draft.text ? found : null;
}

// Whether the browser took it.
function keepDraft(reply) {
  return stored(() => {
    if (changedElsewhere()) useDraft(null);
    const text = JSON.stringify({ ...reply, kept: Date.now() });
    localStorage.setItem(draft.key, text);
    draft.text = text;
    if (isBlank(reply)) deleteDraft(draft.key);
    return true;
  }, false);
}

function deleteDraft(key) {
  stored(() => localStorage.removeItem(key));
}
