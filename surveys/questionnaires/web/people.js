// Whose answers are on the page. People share devices, so the form asks where it cannot know.
let vouched = false; // since the last saving, someone has said that these answers are theirs

function keep() {
  byId("kept").textContent = worded(keepDraft(collect()) ? "will_keep" : "cannot_keep");
}

// Put a reply on the page. The one that was there stays among the drafts.
function begin(reply, found = null) {
  restore(carriedOver(reply));
  useDraft(found);
  vouched = false;
  show(groups);
  showEarlier();
  if (!draft.text) keep();
  else byId("kept").textContent = worded("were_kept");
  const lost = answersIn(reply).filter(({ question }) => !question).length;
  byId("text").hidden = true;
  say(lost ? worded("not_asked", { count: lost }) : "");
}

function describe(reply) {
  const when = new Date(reply.kept || reply.saved).toLocaleString(worded("language"), { dateStyle: "medium", timeStyle: "short" });
  const count = answersIn(reply).filter(({ question }) => question).length;
  const progress = worded("progress", { count, total: questions.length });
  const round = questionnaire.round > 1 && worded("round_number", { round: roundOf(reply) });
  return [reply.name, reply.stakeholder, round, progress, when].filter(Boolean).join(", ");
}

async function chooseDraft() {
  const found = drafts();
  const choice = found.length && await ask(worded("whose_draft"), [
    ...found.map((one) => [worded("continue_draft", { reply: describe(one.reply) }), one]),
    [worded("not_mine"), null],
    [worded("delete_drafts"), "delete"],
  ]);
  if (choice === "delete") {
    if (confirm(worded("confirm_delete"))) {
      found.forEach(({ key }) => deleteDraft(key));
    }
    return chooseDraft();
  }
  begin(choice ? choice.reply : {}, choice);
  vouched = Boolean(choice);
}

// Whether this page's answers stand, though another tab may have gone on with the same reply.
async function isCurrent() {
  const newer = changedElsewhere();
  if (!newer) return true;
  const stands = await ask(worded("changed_elsewhere"), [
    [worded("use_newer", { reply: describe(newer.reply) }), false],
    [worded("keep_these"), true],
  ]);
  if (!stands) begin(newer.reply, newer);
  else if (newer.reply.saved > identity.saved) identity.saved = newer.reply.saved;
  return stands;
}

// Whether a change is by the person whose answers these are. If not, a new reply begins.
async function isSamePerson() {
  if (!identity.saved || vouched) return true;
  const same = await ask(worded("who_now"), [
    [worded("same_person"), true],
    [worded("another_person"), false],
  ]);
  if (!same) startAfresh();
  vouched = same;
  return same;
}

function startAfresh() {
  begin({});
  byId("stakeholder").focus();
  // A meeting knows people again only by their earlier answers, so the next must be offered theirs.
  if (questionnaire.send_to && questionnaire.round > 1) chooseDraft();
}
