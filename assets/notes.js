// The facilitator's notes save themselves. Until the server has them, this browser keeps a copy.
(() => {
  const { workshop } = window;
  const PAUSE_MS = 700;
  const RETRY_MS = 2000;
  const box = () => document.getElementById("room-notes");
  const key = () => `notes:${JSON.parse(document.querySelector("[data-room]").dataset.room)}`;
  let unsaved = null;
  let timer;

  function keep(text) {
    unsaved = text;
    try {
      if (text === null) localStorage.removeItem(key());
      else localStorage.setItem(key(), text);
    } catch { /* the text is still in the box */ }
  }

  function say(words, className) {
    Object.assign(document.getElementById("notes-saved"), { textContent: words, className });
  }

  async function save() {
    clearTimeout(timer);
    const sent = unsaved;
    if (sent === null) return;
    const trouble = await workshop.command("notes", sent);
    if (unsaved !== sent) return;
    if (trouble) timer = setTimeout(save, RETRY_MS);
    else keep(null);
    say(trouble ? tr("Not saved yet. Trying again…") : tr("Saved."), trouble ? "bad" : "hint");
  }

  document.addEventListener("input", ({ target }) => {
    if (target !== box()) return;
    keep(target.value);
    say(tr("Saving…"), "hint");
    clearTimeout(timer);
    timer = setTimeout(save, PAUSE_MS);
  });

  document.addEventListener("click", async (event) => {
    const download = event.target.closest("a[href^='/export/']");
    if (!download || unsaved === null) return;
    event.preventDefault();
    await save();
    if (unsaved === null) download.click();
  });

  const watcher = new MutationObserver(() => {
    if (!box()) return;
    watcher.disconnect();
    try { unsaved = localStorage.getItem(key()); } catch { /* then there is no copy */ }
    box().value = unsaved ?? box().value;
    save();
  });
  if (location.pathname.startsWith("/room/")) watcher.observe(document.body, { subtree: true, childList: true });
})();
