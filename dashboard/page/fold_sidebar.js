// In a narrow window the sidebar starts folded, to leave room for the map. Streamlit does that only on phones.
// It also remembers our fold as the user's own, so the next wide window takes it back.
if (!window.memdSidebar) {
  window.memdSidebar = true;
  const OURS = "memdFoldedSidebar";
  const narrow = window.innerWidth < 1000;
  const toggle = narrow ? '[data-testid="stSidebarCollapseButton"] button' : '[data-testid="stExpandSidebarButton"]';
  const storage = (use) => {
    try {
      return use(localStorage);
    } catch {
      return null; // Where the browser refuses storage, Streamlit remembers nothing either.
    }
  };
  const fit = () => {
    if (!narrow) storage((items) => items.removeItem(OURS));
    const sidebar = document.querySelector('[data-testid="stSidebar"]');
    if (sidebar?.dataset.collapsed === String(narrow)) return;
    const button = document.querySelector(toggle);
    if (!button) return setTimeout(fit, 50);
    button.click();
    if (narrow) storage((items) => items.setItem(OURS, "true"));
  };
  if (narrow || storage((items) => items.getItem(OURS))) fit();
}
