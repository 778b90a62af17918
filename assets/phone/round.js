// A round: the least that one could accept, some either/or choices, and one's best rule.
const USUAL_WEIGHT = 2;
const LIMITS_A_SCREEN = 5;

function stances() {
  const blank = room.objectives.map(({ id, high }) => [id, { m: 0, l: high / 100, weight: USUAL_WEIGHT }]);
  return copy(link.current("answer")?.objectives ?? Object.fromEntries(blank));
}

function save(objectives, finished = false) {
  link.change("answer", { objectives, finished: finished || Boolean(link.current("answer")?.finished) });
}

function adjust(changes) {
  const objectives = stances();
  for (const [id, change] of Object.entries(changes)) {
    Object.assign(objectives[id], change);
    objectives[id].l = Math.max(objectives[id].l, objectives[id].m);
  }
  save(objectives);
}

// Where this phone is in the round. Someone who has finished before starts at their best rule.
function place() {
  const { round } = link.state;
  if (link.kept.place?.round === round && link.kept.place.screen) return link.kept.place;
  return (link.kept.place = { round, screen: link.current("answer")?.finished ? "best" : "limits", at: 0 });
}

function goTo(screen, at = 0, choices = []) {
  history.replaceState(place(), ""); // for the phone's own Back
  link.kept.place = { round: link.state.round, screen, at, choices };
  history.pushState(link.kept.place, "");
  link.store();
  if (screen === "best") save(stances(), true);
  else draw();
}

addEventListener("popstate", ({ state }) => {
  if (!state || state.round !== link?.state?.round) return;
  link.kept.place = state;
  draw();
});

const amount = (objective, index) => objective.short[Math.min(Math.round(100 * index), objective.high)];
const limitWords = (objective, m) => (m ? `${objective.better === "more" ? "≥" : "≤"} ${amount(objective, m)}` : tr("any"));

function slider(title, name, range, onmove, picture = null) {
  const [input, output] = [make("input", { type: "range", ...range }), make("b", {})];
  input.setAttribute("aria-label", name);
  input.oninput = () => onmove(input.valueAsNumber);
  const row = make("div", { className: "slider" }, title, output, picture, input);
  row.set = (value, words) => {
    input.value = value;
    input.setAttribute("aria-valuetext", words);
    say(output, words);
  };
  return row;
}

function limitSlider(objective, title) {
  const { id, low, high, bars, label } = objective;
  const picture = make("div", { className: "histogram" }, ...bars.map((height) => {
    const bar = make("i", {});
    bar.style.height = `${100 * height}%`;
    return bar;
  }));
  const name = tr("{label}: least acceptable (m)", { label });
  const row = slider(title, name, { min: low, max: high }, (value) => adjust({ [id]: { m: value === low ? 0 : value / 100 } }), picture);
  row.update = () => {
    const { m } = stances()[id];
    row.set(Math.round(100 * m), limitWords(objective, m));
    [...picture.children].forEach((bar, bin) => {
      bar.className = low + ((high - low) * (bin + 1)) / bars.length <= 100 * m && bin + 1 < bars.length ? "out" : "";
    });
  };
  return row;
}

function explained({ label, help }, tag = "span") {
  const element = make(tag, { className: help ? "term" : "", tabIndex: 0 }, label);
  element.dataset.tip = help;
  return element;
}

// How many rules are left. If none is, one tap eases the limits enough to let one in.
function tally(onward) {
  const [words, ease] = [make("span", {}), button(tr("Ease my limits"), null, "primary")];
  const holder = make("div", { className: "tally" }, words, ease);
  words.setAttribute("role", "status");
  holder.update = () => {
    const count = link.state.acceptable ?? room.rules;
    const offer = count === 0 && !link.kept.answer ? need("best", link.state.answer.objectives) : null;
    say(words, count ? tr("Rules left: {left} of {total}", { left: localNumber(count), total: localNumber(room.rules) }) : tr("No rule meets all your limits."));
    holder.classList.toggle("none", count === 0);
    ease.hidden = count > 0;
    ease.disabled = !offer?.limits;
    ease.onclick = () => adjust(Object.fromEntries(Object.entries(offer.limits).map(([id, m]) => [id, { m }])));
    onward.classList.toggle("primary", count > 0);
  };
  return holder;
}

function showLimits({ at }) {
  const shown = room.objectives.slice(at * LIMITS_A_SCREEN, (at + 1) * LIMITS_A_SCREEN);
  const isLast = (at + 1) * LIMITS_A_SCREEN >= room.objectives.length;
  show(["limits", at], tr("Round {number}", { number: link.state.round }), () => {
    const rows = shown.map((objective) => limitSlider(objective, explained(objective)));
    const next = button(tr("Next"), () => {
      if (!isLast) return goTo("limits", at + 1);
      save(stances());
      goTo(link.current("answer").finished ? "best" : "choose");
    });
    const left = tally(next);
    refresh = () => [...rows, left].forEach((each) => each.update());
    const steps = make("div", { className: "steps" }, button(tr("Fine-tune"), () => goTo("tune")), next);
    return [heading(tr("What is the least you could accept?")), ...rows, left, steps];
  });
}

function showChoice({ choices }) {
  const objectives = stances();
  const limits = Object.values(objectives).map(({ m, l }) => [m, l]);
  const asked = need("question", [limits, choices], "POST", { objectives, choices });
  if (!asked) return $("screen").querySelectorAll("button").forEach((each) => { each.disabled = true; });
  const weighed = choices.some(([, , preferred]) => preferred);
  if (weighed && !asked.applied) {
    asked.applied = true;
    return adjust(Object.fromEntries(Object.entries(asked.weights).map(([id, weight]) => [id, { weight }])));
  }
  if (!asked.rules.length) {
    link.kept.place = { round: link.state.round, screen: "best", at: 0 };
    return save(stances(), true);
  }
  const choose = (first, preferred) => goTo("choose", 0, [...choices, [asked.rules[first], asked.rules[1 - first], preferred]]);
  show(["choose", limits, choices], `${choices.length + 1} / ${room.questions}`, () => [
    heading(tr("Which would you rather have?")),
    ...asked.cards.map((html, at) => make("div", { className: "choice" }, card(html), button(tr("This one"), () => choose(at, true)))),
    button(tr("No preference"), () => choose(0, false), "quiet"),
  ]);
  $("screen").querySelectorAll("button").forEach((each) => { each.disabled = false; });
}

function showTuning({ at }) {
  const objective = room.objectives[at];
  const { id, low, high, label } = objective;
  show(["tune", at], `${at + 1} / ${room.objectives.length}`, () => {
    const least = limitSlider(objective, tr("The least I accept"));
    const enough = slider(tr("Enough for me"), tr("{label}: enough (l)", { label }), { min: low, max: high }, (value) => adjust({ [id]: { l: value / 100 } }));
    const weight = slider(tr("How much it matters"), tr("{label}: weight", { label }), { min: 0, max: 5, step: 0.1 }, (value) => adjust({ [id]: { weight: value } }));
    const isLast = at + 1 === room.objectives.length;
    const next = button(isLast ? tr("Finish") : tr("Next"), () => (isLast ? goTo("best") : goTo("tune", at + 1)));
    const left = tally(next);
    refresh = () => {
      const stance = stances()[id];
      least.update();
      left.update();
      enough.set(Math.round(100 * stance.l), amount(objective, stance.l));
      weight.set(stance.weight, `${localNumber(Math.round(10 * stance.weight) / 10)} / 5`);
    };
    const back = button(tr("Back"), () => (at ? goTo("tune", at - 1) : goTo("limits")));
    return [heading(label), make("p", { className: "hint" }, objective.help), least, enough, weight, left, make("div", { className: "steps" }, back, next)];
  });
}

function showBest() {
  const { round, answered, answer } = link.state;
  const found = answer && !link.kept.answer ? need("best", answer.objectives) : undefined;
  const done = Boolean(answered || link.kept.answer);
  show(["best", found, done], tr("Round {number}", { number: round }), () => [
    heading(done ? tr("Thank you") : tr("Change anything?")),
    found?.card && card(found.card),
    found?.sentence && howItWorks(found.sentence),
    found?.words && make("p", { className: "warning" }, found.words),
    !done && button(tr("Keep my answers"), () => goTo("best"), "primary"),
    make("div", { className: "steps three" },
      button(tr("Limits"), () => goTo("limits")), button(tr("Choices"), () => goTo("choose")), button(tr("Fine-tune"), () => goTo("tune"))),
  ]);
}

const showRound = () => ({ limits: showLimits, choose: showChoice, tune: showTuning, best: showBest })[place().screen](place());
