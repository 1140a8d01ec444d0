// After a lost connection Streamlit waits for the user's next action, which a new session would then not recognise.
// A run at once restores the tab's work first.
if (!window.memdReconnect) {
  window.memdReconnect = true;
  const app = document.querySelector('[data-testid="stApp"]');
  const run = () => document.querySelector(".st-key-reconnect button")?.click();
  new MutationObserver(() => app.dataset.testConnectionState === "CONNECTED" && setTimeout(run)).observe(app, {
    attributeFilter: ["data-test-connection-state"],
  });
}
