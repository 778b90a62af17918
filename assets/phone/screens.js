// The participant's screens. All text goes in through textContent, so it stays text.
const $ = (id) => document.getElementById(id);
const USUAL_WEIGHT = 2;
let room;
let link;
let drawn = {};

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

function say(id, text) {
  if ($(id).textContent !== text) $(id).textContent = text;
}

function complain(text) {
  say("problem", text);
  $("problem").hidden = !text;
}

function show(name) {
  for (const screen of document.querySelectorAll("[id^=screen-]")) {
    screen.hidden = screen.id !== `screen-${name}`;
  }
}

// Rebuilds a list only when its content changes, so that a poll never takes away the focus.
function fill(id, content, build) {
  if (drawn[id] === JSON.stringify(content)) return;
  drawn[id] = JSON.stringify(content);
  $(id).replaceChildren(...build());
}

const radio = (name, value, text, onchange = null) =>
  make("label", {}, make("input", { type: "radio", name, value, required: true, onchange }), text);

function stances() {
  const blank = room.objectives.map(({ id, high }) => [id, { m: 0, l: high / 100, weight: USUAL_WEIGHT }]);
  return structuredClone(link.current("answer")?.objectives ?? Object.fromEntries(blank));
}

// Which objective is on show; past the last one is the summary, where later rounds begin.
function step() {
  const place = link.kept.place;
  if (place?.round === link.state.round) return place.step;
  if (link.current("answer")?.finished) return room.objectives.length;
  const touched = ({ m, l, weight }, high) => m !== 0 || l < high / 100 || weight !== USUAL_WEIGHT;
  const given = stances();
  const resumed = Math.max(room.objectives.map(({ id, high }) => link.state.answered && touched(given[id], high)).lastIndexOf(true), 0);
  link.kept.place = { round: link.state.round, step: resumed };
  return resumed;
}

// `alone` is for changing one answer, after which the way leads straight back to the summary.
function goTo(next, alone = false) {
  const { round } = link.state;
  history.replaceState({ round, step: step(), alone: isAlone() }, ""); // for the phone's own Back
  link.kept.place = { round, step: next, alone };
  history.pushState(link.kept.place, "");
  const finished = next >= room.objectives.length || Boolean(link.current("answer")?.finished);
  link.change("answer", { objectives: stances(), finished });
  scrollTo(0, 0);
  $(next >= room.objectives.length ? "summary-title" : "objective").focus();
}

const isAlone = () => link.kept.place?.round === link.state.round && Boolean(link.kept.place.alone);

function adjust(changes) {
  say("eased", "");
  const objectives = stances();
  const stance = Object.assign(objectives[room.objectives[step()].id], changes);
  stance.l = Math.max(stance.l, stance.m);
  link.change("answer", { objectives, finished: Boolean(link.current("answer")?.finished) });
}

const unlimited = (objective) => (objective.better === "more" ? "No minimum" : "No maximum");
const inWords = (objective, index) => objective.steps[Math.min(Math.round(100 * index), objective.high)];

function showObjective(at) {
  const objective = room.objectives[at];
  const stance = stances()[objective.id];
  say("place", `Round ${link.state.round} · ${at + 1} of ${room.objectives.length}`);
  say("objective", objective.label);
  say("help", `${objective.help} ${objective.better === "more" ? "More" : "Less"} is better.`.trim());
  const [worst, best] = objective.better === "more" ? objective.offered : [...objective.offered].reverse();
  say("offered", `The bars are the rules on offer, from ${worst} (worst, on the left) to ${best}.`);
  say("m-question", `What is the ${objective.better === "more" ? "least" : "most"} you could accept?`);
  for (const key of ["m", "l"]) {
    const words = key === "m" && stance.m === 0 ? "Any" : inWords(objective, stance[key]);
    Object.assign($(key), { min: objective.low, max: objective.high });
    $(key).value = Math.round(100 * stance[key]);
    $(key).setAttribute("aria-valuetext", words);
    say(`${key}-words`, words);
  }
  fill("bars", [at, stance.m], () => objective.bars.map((height, bin, bars) => {
    const upperEdge = (objective.low + ((objective.high - objective.low) * (bin + 1)) / bars.length) / 100;
    const bar = make("div", { className: upperEdge <= stance.m && bin + 1 < bars.length ? "out" : "" });
    bar.style.height = `${100 * height}%`;
    return bar;
  }));
  for (const input of $("weights").querySelectorAll("input")) input.checked = +input.value === stance.weight;
  $("back").disabled = at === 0;
  $("back").hidden = isAlone();
  say("next", isAlone() ? "Done" : at + 1 < room.objectives.length ? "Next" : "Finish");
  show("objective");
}

function showSummary() {
  const given = stances();
  const { round, answered } = link.state;
  const done = answered || link.kept.answer;
  say("summary-title", done ? `Round ${round}: thank you. Tap an answer to change it.` : `Round ${round}: tap an answer to change it, or keep them.`);
  fill("summary", given, () => room.objectives.map((objective, at) => {
    const { m, l, weight } = given[objective.id];
    const matters = room.weights.find(([value]) => value === weight)?.[1] ?? String(weight);
    const side = objective.better === "more" ? "At least" : "At most";
    const limit = m === 0 ? unlimited(objective) : `${side} ${inWords(objective, m)}`;
    const words = `${limit}; enough at ${inWords(objective, l)}. Matters: ${matters.toLowerCase()}.`;
    return make("button", { onclick: () => goTo(at, true) }, make("b", {}, objective.label), words);
  }));
  $("keep").hidden = Boolean(done);
  show("summary");
}

const outcome = ({ gives, caution, missed, best }) => [
  make("dl", { className: "gives" }, ...gives.map(([label, value]) => make("div", {}, make("dt", {}, label), make("dd", {}, value)))),
  make("p", { className: "warning", hidden: !caution }, caution),
  missed?.length
    ? make("p", { className: "warning" }, `You asked for ${missed.join(" and ")}.`)
    : make("p", { className: "hint" }, missed ? "It meets all your limits. " : "", make("b", {}, best ? "By your answers, it suits you best." : "")),
];

function showVote() {
  const rate = (rule, rating) =>
    link.change("vote", { ratings: { ...link.current("vote")?.ratings, [rule]: rating } });
  fill("shortlist", link.state.shortlist, () => link.state.shortlist.map((listed) => {
    const { rule, tag, sentence } = listed;
    const choices = room.ratings.map((text, rating) => radio(rule, rating, text, () => rate(rule, rating)));
    return make("fieldset", {},
      make("legend", {}, make("b", {}, `${tag}. `), sentence),
      make("p", { className: "strength" }, listed.strength),
      ...outcome(listed),
      make("div", { className: "choices" }, ...choices));
  }));
  const ratings = link.current("vote")?.ratings ?? {};
  for (const input of $("shortlist").querySelectorAll("input")) input.checked = ratings[input.name] === +input.value;
  const left = link.state.shortlist.filter(({ rule }) => !(rule in ratings)).map(({ tag }) => tag);
  say("rated", left.length ? `Still to rate: ${left.join(", ")}. A rule that you skip gets no support from you.` : "You have rated them all. Thank you.");
  show("vote");
}

function waitingWords({ you, round, voting, decision }) {
  if (you.removed) return "The facilitator has removed you from this room.";
  if (decision) return `The decision: ${decision}`;
  if (voting) return "The vote is closed. Look at the screen for the result.";
  return round ? "Nothing to answer just now. Look at the screen." : "You are in. Wait for the first round.";
}

function showSaving() {
  const waiting = link.waiting().length > 0;
  const stuck = link.trouble || (waiting && !link.due() ? "the round closed first." : "");
  let words = link.state.vote || (link.state.answer && link.state.phase !== "vote") ? "✓ Saved" : "";
  if (waiting) words = stuck ? `Not saved: ${stuck.replace(/^Not saved: /, "")}` : "Saving…";
  else if (stuck) words = stuck;
  say("saving", words);
  $("saving").className = stuck ? "bad" : waiting ? "" : "good";
}

function draw() {
  const { you, phase, voting, outlook, decided } = link.state;
  showSaving();
  $("outlook").hidden = !you || you.removed || !outlook || voting || Boolean(decided && phase === "closed");
  if (!you) return show("join");
  say("who", `${link.assisted ? "Answering for " : ""}${you.name} · ${you.sector}`);
  if (outlook) {
    say("count", outlook.count);
    say("best", outlook.rule ? `Your best rule: ${outlook.best}` : outlook.best);
    say("gives", outlook.gives);
    say("caution", outlook.caution ?? "");
    $("typical").hidden = !outlook.rule;
    $("caution").hidden = !outlook.caution;
    $("outlook").className = outlook.rule ? "" : "warning";
    $("outlook").classList.toggle("stale", Boolean(link.kept.answer && link.trouble));
    $("ease").hidden = !outlook.easing || phase !== "round";
    if (phase !== "round") say("eased", "");
  }
  if (you.removed || phase === "closed") {
    say("waiting", waitingWords(link.state));
    $("waiting").classList.toggle("decided", Boolean(decided));
    const known = you.removed ? null : decided;
    const rating = room.ratings[link.state.vote?.ratings[known?.rule]];
    fill("decided", [known, rating], () => (known ? [...outcome(known), make("p", {}, rating ? `Your vote on it: ${rating.toLowerCase()}.` : "")] : []));
    return show("wait");
  }
  if (phase === "vote") return showVote();
  return step() < room.objectives.length ? showObjective(step()) : showSummary();
}

async function enter(code) {
  link = new Connection(code, new URLSearchParams(location.search).get("assisted"), draw);
  try {
    room = await link.call("GET", "");
  } catch (error) {
    complain(error instanceof Refusal ? error.message : "No connection. Trying again…");
    if (error instanceof Refusal) show("code");
    else setTimeout(() => enter(code), RETRY_MS);
    return;
  }
  complain("");
  history.replaceState(null, "", `/join/${room.code}${location.search}`);
  try { localStorage.setItem("last room", room.code); } catch { /* see below */ }
  link.take(room.state);
  say("title", (document.title = link.assisted ? "Someone with no phone" : room.title));
  $("sectors").append(...room.sectors.map((sector) => radio("sector", sector, sector)));
  $("weights").append(...room.weights.map(([weight, text]) => radio("weight", weight, text, () => adjust({ weight }))));
  draw();
  link.sync();
  for (const event of ["online", "visibilitychange"]) addEventListener(event, () => link.sync());
}

const tidied = (code) => code.replace(/[^a-z0-9]/gi, "").toUpperCase().slice(0, 12);

$("screen-code").onsubmit = (event) => {
  event.preventDefault();
  enter(tidied($("code").value) || "0");
};
$("screen-join").onsubmit = async (event) => {
  event.preventDefault();
  try {
    await link.join($("name").value, new FormData(event.target).get("sector"));
    complain("");
    draw();
  } catch (error) {
    complain(error instanceof Refusal ? error.message : "No connection. Check the Wi-Fi and try again.");
  }
};
$("m").oninput = () => adjust({ m: $("m").value === $("m").min ? 0 : $("m").value / 100 });
$("l").oninput = () => adjust({ l: $("l").value / 100 });
addEventListener("popstate", ({ state }) => {
  if (!state || state.round !== link?.state?.round) return;
  link.kept.place = state;
  draw();
});
$("back").onclick = () => goTo(step() - 1);
$("next").onclick = () => goTo(isAlone() ? room.objectives.length : step() + 1);
$("ease").onclick = () => {
  const objectives = stances();
  const [easing, raising] = [link.state.outlook.easing ?? {}, link.state.outlook.raising ?? {}];
  const eased = room.objectives.filter(({ id }) => id in easing || id in raising);
  for (const { id } of eased) {
    const stance = objectives[id];
    stance.m = raising[id] ?? Math.min(stance.m, easing[id]);
    stance.l = Math.max(stance.l, stance.m);
  }
  const limits = eased.map((each) => `${each.label} ${objectives[each.id].m ? inWords(each, objectives[each.id].m) : "any"}`);
  say("eased", `Your new limits: ${limits.join("; ")}.`);
  link.change("answer", { objectives, finished: Boolean(link.current("answer")?.finished) });
};
$("keep").onclick = () => goTo(room.objectives.length);

const givenCode = tidied(location.pathname.split("/")[2] ?? new URLSearchParams(location.search).get("code") ?? "");
try { $("code").value = localStorage.getItem("last room") ?? ""; } catch { /* then it is typed again */ }
if (givenCode) enter(givenCode);
else show("code");
