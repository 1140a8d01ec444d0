// The grid sets a timer on every key in an open cell. If Enter or Tab arrives before an earlier key's timer has run,
// as on a busy page, that timer closes the cell and drops what was typed (Streamlit 1.68).
// So the grid hears only the keys that end an edit; the others still type.
if (!window.memdCellKeys) {
  window.memdCellKeys = (event) => {
    const ends = ["Tab", "Escape"].includes(event.key) || (event.key === "Enter" && !event.shiftKey);
    if (!ends && event.target.matches("#portal textarea.gdg-input")) event.stopPropagation();
  };
  document.addEventListener("keydown", window.memdCellKeys, true);
}
