// Says so when the server stops answering, or the numbers on show would pass for current ones.
(() => {
  const RETRY_MS = 1500;
  const STOPPED = tr("The dashboard has stopped, so these numbers are not following the controls. Start it again, and this page will carry on.");
  const FAILED = tr("Something went wrong, so these numbers may be out of date. Try Reset. The window where the dashboard was started has the details.");
  const ask = window.fetch.bind(window);
  const notice = make("p", { id: "outage", className: "problem", role: "alert" });
  let waiting = false;
  let leaving = false;

  function say(words) {
    notice.textContent = words;
    if (!notice.isConnected) document.body.prepend(notice);
  }

  const isUp = () => ask("/assets/icon.svg", { cache: "no-store" }).then((reply) => reply.ok, () => false);

  // The address holds the whole view, so a reload loses nothing.
  async function awaitServer() {
    if (waiting || leaving) return;
    waiting = true;
    while (!(await isUp()) && !leaving) {
      say(STOPPED);
      await new Promise((done) => setTimeout(done, RETRY_MS));
    }
    if (!leaving) location.reload();
  }

  // Leaving a page also breaks off its requests.
  addEventListener("beforeunload", () => { leaving = true; });
  addEventListener("pageshow", () => { leaving = false; });

  window.fetch = async (address, options) => {
    const watched = /_dash-update-component|^\/answers\//.test(address) && document.getElementById("page");
    try {
      const reply = await ask(address, options);
      if (watched && reply.status >= 500) say(FAILED);
      return reply;
    } catch (error) {
      if (watched && error.name !== "AbortError") awaitServer();
      throw error;
    }
  };
})();
