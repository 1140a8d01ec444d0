// The reader's language. Python finds each message in these scripts and sends its translation with the scene.

let [language, translations] = ["en", {}];
const rewordings = [];

function tr(message, values = {}) {
  return (translations[message] ?? message).replace(/\{(\w+)\}/g, (_, name) => values[name]);
}

// For what is made once and stays: `write` is called now, and again at each change of language.
function worded(write) {
  rewordings.push(write);
  write();
}

function setLanguage(next) {
  if (next.code === language) return;
  [language, translations] = [next.code, next.translations];
  document.documentElement.lang = language === "zh" ? "zh-CN" : language;
  for (const write of rewordings) write();
}
