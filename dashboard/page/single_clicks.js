// Streamlit 1.68 notes a press of a button at once and sends it a moment later. A poll that falls in between
// carries it too, and one press of Undo would take back two changes. So timers that repeat skip that moment.
if (!window.memdClicks) {
  window.memdClicks = true;
  let unsent = 0;
  const note = () => {
    unsent++;
    // Two timers, so that this one ends after Streamlit's own.
    setTimeout(() => setTimeout(() => unsent--));
  };
  for (const type of ["click", "pointerup", "keydown", "keyup"]) window.addEventListener(type, note, true);
  const repeat = window.setInterval.bind(window);
  window.setInterval = (work, delay, ...values) => repeat(() => unsent || work(...values), delay);
}
