// A form marked data-form sends all its fields to that store, on submitting or on a change.
(() => {
  function send(form, submitter) {
    const fields = Object.fromEntries(new FormData(form, submitter));
    const data = { ...fields, sent: String(Date.now()) };
    window.workshop.setProps(JSON.parse(form.dataset.form), { data });
  }

  document.addEventListener("submit", (event) => {
    if (!event.target.dataset.form) return;
    event.preventDefault();
    send(event.target, event.submitter);
  });

  // Dash's upload drops a file that is too large without a word.
  function checkSizes(target, files) {
    const zone = target.closest?.("[data-largest]");
    if (!zone || !files) return;
    const largest = JSON.parse(zone.dataset.largest);
    const over = [...files].find((file) => file.size > largest);
    const children = over ? tr("{file} is over the limit of {size} MB.", { file: over.name, size: largest / 1e6 }) : "";
    window.workshop.setProps("too-large", { children, hidden: !over });
  }

  document.addEventListener("change", ({ target }) => {
    checkSizes(target, target.files);
    if (target.dataset.refreshes === "true") send(target.form);
  }, true);
  document.addEventListener("drop", (event) => checkSizes(event.target, event.dataTransfer.files), true);

  document.addEventListener("click", (event) => {
    const question = event.target.closest("[data-confirm]")?.dataset.confirm;
    if (!question || confirm(JSON.parse(question))) return;
    event.stopPropagation();
    event.preventDefault();
  }, true);
})();
