// Cards side by side all show the same path: the quota's, or the stock's.
document.addEventListener("click", ({ target }) => {
  const path = target.dataset.showPath;
  if (!path) return;
  document.documentElement.dataset.path = path;
  target.closest(".paths").querySelector(`[data-path=${path}] [data-show-path=${path}]`).focus();
});
