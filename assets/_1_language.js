// The reader's language, for the desk and the phone. /language.js brings its sentences.
document.documentElement.lang = window.language.id;

window.tr = (sentence, values = {}) =>
  (window.language.messages[sentence] || sentence).replace(/\{(\w+)\}/g, (_, name) => values[name]);

document.addEventListener("change", ({ target }) => {
  if (!target.matches("select[data-language]")) return;
  document.cookie = `language=${JSON.parse(target.value)}; path=/; max-age=31536000; SameSite=Lax`;
  location.reload();
});

window.make = (tag, properties, ...children) => {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children.filter((each) => each !== null && each !== false));
  return element;
};
