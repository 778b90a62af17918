// Getting into a room, and which screen is due.
function field(label, input) {
  return make("label", { className: "field" }, label, input);
}

function form(onsubmit, ...parts) {
  return make("form", { onsubmit(event) { event.preventDefault(); onsubmit(event.target); } }, ...parts);
}

function notice() {
  const words = tr("Translated by a language model, and not yet reviewed by a native speaker.");
  return window.language.id !== "en" && make("p", { className: "translated" }, words);
}

function showCode() {
  const code = make("input", { id: "code", autocomplete: "off", autocapitalize: "characters", spellcheck: false, maxLength: 12, required: true });
  try { code.value = localStorage.getItem("last room") ?? ""; } catch { /* then it is typed again */ }
  show(["code"], "", () => [
    heading(tr("Join a room")),
    form(() => enter(tidied(code.value) || "0"), field(tr("The code on the screen"), code), make("button", { className: "primary" }, tr("Continue"))),
    notice(),
  ]);
}

function showJoin() {
  show(["join"], "", () => {
    const name = make("input", { maxLength: 60, autocomplete: "off" });
    const go = make("button", { className: "primary" }, tr("Join"));
    let queried = null;
    name.oninput = () => say(go, tr("Join"));
    const sectors = room.sectors.map((sector) =>
      make("label", {}, make("input", { type: "radio", name: "sector", value: sector, required: true }), make("span", {}, sector)));
    async function join(filled) {
      try {
        await link.join(name.value, new FormData(filled).get("sector"), queried !== name.value);
        complain("");
        draw();
      } catch (error) {
        if (error.status !== 422) return complain(error instanceof Refusal ? error.message : tr("No connection. Check the Wi-Fi and try again."));
        queried = name.value;
        complain(`${error.message} ${tr("If that was you, tell the facilitator. If not, add a surname.")}`);
        say(go, tr("Join anyway"));
      }
    }
    const group = make("fieldset", {}, make("legend", {}, tr("Whom do you speak for?")), make("div", { className: "sectors" }, ...sectors));
    const title = link.assisted ? tr("Someone with no phone") : room.title;
    return [heading(title), form(join, field(tr("Your name (optional)"), name), group, go), notice()];
  });
}

function showSaving() {
  const waiting = link.waiting().length > 0;
  const stuck = link.trouble || (waiting && !link.due() ? tr("The round closed first.") : "");
  let words = link.state.vote || (link.state.answer && link.state.phase !== "vote") ? `✓ ${tr("Saved")}` : "";
  if (waiting) words = stuck ? `✗ ${tr("Not saved")}` : tr("Saving…");
  say($("saving"), words);
  $("saving").className = stuck ? "bad" : waiting ? "" : "good";
  if (link.state.you) complain(stuck);
}

function draw() {
  const { you, phase, round, voting, chosen } = link.state;
  showSaving();
  if (!you) return showJoin();
  document.title = `${you.name} · ${you.sector}`;
  if (you.removed) return showWaiting("", tr("The facilitator has removed you from this room."));
  if (phase === "round") showRound();
  else if (phase === "vote") showVote();
  else if (chosen) showDecision();
  else showWaiting(document.title, round || voting ? tr("Look at the screen") : tr("You are in. Wait for the first round."));
  if (link.assisted) say($("place"), document.title);
}

async function enter(code) {
  link = new Connection(code, new URLSearchParams(location.search).get("assisted"), draw);
  try {
    room = await link.call("GET", "");
  } catch (error) {
    complain(error instanceof Refusal ? error.message : tr("No connection. Trying again…"));
    if (error instanceof Refusal) showCode();
    else setTimeout(() => enter(code), RETRY_MS);
    return;
  }
  complain("");
  history.replaceState(null, "", `/join/${room.code}${location.search}`);
  try { localStorage.setItem("last room", room.code); } catch { /* see showCode */ }
  if (room.practice) $("saving").before(make("span", { className: "practice" }, tr("Practice")));
  link.take(room.state);
  draw();
  link.sync();
  for (const event of ["online", "visibilitychange"]) addEventListener(event, () => link.sync());
}

function languageMenu() {
  const { id, all } = window.language;
  const options = Object.entries(all).map(([each, name]) => make("option", { value: JSON.stringify(each), selected: each === id }, name));
  const menu = make("select", {}, ...options);
  menu.setAttribute("aria-label", tr("Language"));
  menu.dataset.language = true;
  return make("span", { className: "select" }, make("span", {}, all[id]), menu);
}

const tidied = (code) => code.replace(/[^a-z0-9]/gi, "").toUpperCase().slice(0, 12);
const givenCode = tidied(location.pathname.split("/")[2] ?? new URLSearchParams(location.search).get("code") ?? "");
$("top").append(languageMenu());
if (givenCode) enter(givenCode);
else showCode();
