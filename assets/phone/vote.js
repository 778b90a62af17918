// The vote, one rule to a screen, and the decision.
let voteAt = null;

const ratingWords = () => [tr("No"), tr("Can live with"), tr("Yes"), tr("Strong yes")];
const ratings = () => link.current("vote")?.ratings ?? {};
const onTheBallot = () => need("ballot", [link.state.ballot, link.state.chosen, link.state.answer?.objectives])?.rules;

const presented = ({ card: html, sentence, meets }) =>
  [card(html), meets && make("p", { className: "good" }, `✓ ${tr("Meets all your limits")}`), howItWorks(sentence)];

function showVote() {
  const rules = onTheBallot();
  if (!rules?.length) return showWaiting(tr("Vote"), tr("The vote is opening…"));
  const unrated = () => rules.findIndex(({ rule }) => !(rule in ratings()));
  const at = voteAt !== null && voteAt < rules.length ? voteAt : unrated();
  const turnTo = (next) => { voteAt = next; draw(); };
  if (at < 0) {
    const given = rules.map(({ rule }) => ratings()[rule]);
    return show(["voted", given], tr("Vote"), () => [
      heading(tr("Thank you")),
      make("p", {}, tr("Tap a rule to change your vote.")),
      ...link.state.ballot.map(([, letter], each) => button(`${letter}: ${ratingWords()[given[each]]}`, () => turnTo(each))),
    ]);
  }
  const { rule } = rules[at];
  show(["vote", rules[at]], `${tr("Vote")} · ${at + 1} / ${rules.length}`, () => {
    const rate = (rating) => {
      voteAt = null;
      link.change("vote", { ratings: { ...ratings(), [rule]: rating } });
    };
    const buttons = ratingWords().map((words, rating) => button(words, () => rate(rating)));
    buttons.forEach((each, rating) => each.setAttribute("aria-pressed", ratings()[rule] === rating));
    const turns = link.state.ballot.map(([, letter], each) => {
      const turn = button(letter, () => turnTo(each), "quiet");
      turn.setAttribute("aria-pressed", each === at);
      return turn;
    });
    return [
      make("h1", { className: "unseen", tabIndex: -1 }, tr("Which can you live with?")),
      make("div", { className: "turns" }, ...turns),
      ...presented(rules[at]),
      make("div", { className: "steps four" }, ...buttons),
    ];
  });
}

function showDecision() {
  const [decided] = onTheBallot() ?? [];
  if (!decided) return showWaiting("", tr("The decision"));
  const own = ratingWords()[ratings()[decided.rule]];
  show(["decided", decided, own], "", () =>
    [heading(tr("The decision")), ...presented(decided), own && make("p", {}, tr("Your vote: {rating}", { rating: own }))]);
}
