// What the participant's screens share. Text goes in as text; only the server's cards are markup.
// iOS 14 must be able to run all of the phone's scripts.
const $ = (id) => document.getElementById(id);
let room;
let link;
let drawn;
let refresh = () => {};

const copy = (value) => JSON.parse(JSON.stringify(value));
const button = (text, onclick, className = "") => make("button", { type: "button", onclick, className }, text);
const heading = (text) => make("h1", { tabIndex: -1 }, text);
const card = (html, className = "") => make("div", { innerHTML: html, className });
const howItWorks = (sentence) => make("details", { className: "how" }, make("summary", {}, tr("How it works")), make("div", {}, sentence));
const localNumber = (value) => value.toLocaleString(window.language.id);

function say(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

function complain(text) {
  say($("problem"), text);
  $("problem").hidden = !text;
}

// A screen is built anew only when its key changes, so that a poll never takes away the focus.
// `build` may set `refresh`, which is called whenever the state changes.
function show(key, place, build) {
  say($("place"), place);
  if (drawn !== JSON.stringify(key)) {
    drawn = JSON.stringify(key);
    refresh = () => {};
    $("screen").className = key[0];
    $("screen").replaceChildren(...build().filter(Boolean));
    scrollTo(0, 0);
    $("screen").querySelector("h1")?.focus();
  }
  refresh();
}

// What a screen needs from the server. It is undefined until it has come, and then all is redrawn.
const fetched = {};
function need(name, key, method = "GET", body = undefined) {
  const wanted = JSON.stringify(key);
  if (fetched[name]?.key !== wanted) {
    const entry = (fetched[name] = { key: wanted });
    link.call(method, `/${name}`, body).then(
      (value) => { entry.value = value; draw(); },
      () => setTimeout(() => { if (fetched[name] === entry) delete fetched[name]; draw(); }, RETRY_MS),
    );
  }
  return fetched[name].value;
}

const showWaiting = (place, words) => show(["waiting", words], place, () => [heading(words)]);
