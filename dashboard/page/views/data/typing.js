// Two ways in which the grid of Streamlit 1.68 loses what a quick typist enters.
if (!window.memdTyping) {
  window.memdTyping = true;
  const GRID = '#portal, [data-testid="stDataFrame"]';
  const [SENT_MS, PATIENCE_MS] = [300, 10000];
  const listen = (type, listener) => window.addEventListener(type, listener, true);

  // The grid sets a timer on every key in an open cell. If Enter or Tab arrives before an earlier key's timer has run,
  // that timer closes the cell and drops what was typed. So the grid hears only the keys that end an edit.
  document.addEventListener("keydown", (event) => {
    const ends = ["Tab", "Escape"].includes(event.key) || (event.key === "Enter" && !event.shiftKey);
    if (!ends && event.target.matches("#portal textarea.gdg-input")) event.stopPropagation();
  }, true);

  // The grid sends an edit 150 ms late, and not at all if it has left the page by then. So a click on a button waits
  // until the edit is sent. A download also waits for the page's run to end, since during a run its file is out of
  // date, and the server may have let it go.
  let unsent = null;
  let passing = false;
  const held = [];
  const note = () => {
    clearTimeout(unsent);
    // Two timers, so that on a busy page this one still ends after the grid's own.
    unsent = setTimeout(() => { unsent = setTimeout(() => { unsent = null; }, SENT_MS / 2); }, SENT_MS / 2);
  };
  const mustWait = ({ button, at }) => unsent !== null || (
    button.closest(".st-key-view-data .stDownloadButton") !== null && performance.now() - at < PATIENCE_MS &&
    document.querySelector('[data-test-script-state="notRunning"]') === null
  );
  // A run may have drawn the button anew, under the same key.
  const present = ({ button, key }) => button.isConnected ? button : document.getElementsByClassName(key)[0]?.querySelector("button");
  const release = () => {
    held[0].button = present(held[0]) ?? held[0].button;
    if (mustWait(held[0])) return setTimeout(release, 30);
    passing = true;
    held.shift().button.click();
    passing = false;
    if (held.length) setTimeout(release, 30);
  };
  for (const type of ["keydown", "paste", "cut", "pointerup"]) listen(type, (event) => event.target.closest?.(GRID) && note());
  listen("pointerdown", () => document.querySelector("#portal .gdg-input") && note());
  listen("click", (event) => {
    const button = event.target.closest?.("button");
    if (passing || !button || button.closest(GRID)) return;
    const key = [...button.closest(".stElementContainer")?.classList ?? []].find((name) => name.startsWith("st-key-"));
    const click = { button, key, at: performance.now() };
    if (!held.length && !mustWait(click)) return;
    event.stopPropagation();
    if (!held.some((each) => each.button === button) && held.push(click) === 1) setTimeout(release, 30);
  });
}
