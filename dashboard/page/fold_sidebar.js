// In a narrow window the sidebar starts folded, to leave room for the map. Streamlit does that only on phones.
if (!window.memdSidebar) {
  window.memdSidebar = true;
  const fold = () => {
    const sidebar = document.querySelector('[data-testid="stSidebar"]');
    if (!sidebar) return setTimeout(fold, 50);
    if (sidebar.ariaExpanded === "true") sidebar.querySelector('[data-testid="stSidebarCollapseButton"] button')?.click();
  };
  if (window.innerWidth < 1000) fold();
}
