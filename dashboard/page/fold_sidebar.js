// In a narrow window the sidebar starts folded, to leave room for the map. Streamlit does that only on phones.
if (!window.memdSidebar) {
  window.memdSidebar = true;
  const fold = () => {
    const sidebar = document.querySelector('[data-testid="stSidebar"]');
    if (sidebar?.dataset.collapsed === "true") return;
    const button = sidebar?.querySelector('[data-testid="stSidebarCollapseButton"] button');
    if (button) button.click();
    else setTimeout(fold, 50);
  };
  if (window.innerWidth < 1000) fold();
}
