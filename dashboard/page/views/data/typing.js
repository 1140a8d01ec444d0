// The ways in which the grid of Streamlit 1.68 loses what a quick typist enters.
if (!window.memdTyping) {
  window.memdTyping = true;
  const CELL = "#portal textarea.gdg-input";
  const SELECTED = '[data-testid="stDataFrame"] canvas td[aria-selected="true"]';
  const TICK_MS = 20;
  const PATIENCE_MS = 15000;
  const MOST_TICKS = 50;
  const endsEdit = (event) =>
    !event.isComposing && (["Tab", "Escape"].includes(event.key) || (event.key === "Enter" && !event.shiftKey));

  // The grid sets a timer on every key in an open cell. If Enter or Tab arrives before an earlier key's timer has run,
  // that timer closes the cell and drops what was typed. So the grid hears only the keys that end an edit.
  document.addEventListener("keydown", (event) => {
    if (!endsEdit(event) && event.target.matches(CELL)) event.stopPropagation();
  }, true);

  // A cell opens and closes some time after the key that asks for it. On a busy page the keys typed meanwhile would
  // overwrite each other, or be added to the cell before. So they wait, and are played again in order.
  const waiting = [];
  const inGrid = (element) => element.matches('[data-testid="stDataFrame"] :is(canvas, canvas *)');
  const hasOpened = () => document.activeElement.closest("#portal") !== null;
  const hasClosed = () => document.querySelector(CELL) === null && inGrid(document.activeElement);
  let awaited = null;
  let ticks = 0;
  let timer = null;
  const waitFor = (state) => {
    [awaited, ticks] = [state, 0];
    timer ??= setTimeout(tick, TICK_MS);
  };
  const awaitEffectOf = (event, target) => {
    const selectsRow = event.shiftKey && event.key === " ";
    const opens = inGrid(target) && !selectsRow && /^(Enter|[ \p{L}\p{M}\p{N}\p{S}\p{P}])$/u.test(event.key);
    if (endsEdit(event)) typedIn = null;
    waitFor(opens ? hasOpened : target.matches(CELL) && endsEdit(event) ? hasClosed : null);
  };
  // A redraw of the page makes an open cell anew: for a moment it has no focus, and then it may select all its text.
  const isBeingRemade = () => document.activeElement === document.body && document.querySelector(CELL) !== null;
  let typedIn = null;
  document.addEventListener("input", (event) => { if (event.target.matches(CELL)) typedIn = event.target; }, true);
  document.addEventListener("pointerdown", () => { typedIn = null; }, true);
  document.addEventListener("focusin", ({ target }) => {
    const before = typedIn;
    if (!target.matches(CELL) || !before || before === target || before.value !== target.value) return;
    typedIn = target;
    queueMicrotask(() => target.setSelectionRange(before.selectionStart, before.selectionEnd));
  }, true);
  const play = (event) => {
    const target = document.activeElement;
    awaitEffectOf(event, target);
    if (target.matches(CELL) && event.key.length === 1) {
      let text = event.key;
      while (waiting[0]?.key.length === 1) text += waiting.shift().key;
      document.execCommand("insertText", false, text);
    } else if (target.matches(CELL) && event.key === "Backspace") document.execCommand("delete");
    else target.dispatchEvent(new KeyboardEvent("keydown", event));
  };
  const tick = () => {
    timer = null;
    // The wait is counted in ticks, which a busy page delays as much as it does the grid. A read-only cell never opens.
    // Any other does, but the first has to fetch its code from the server.
    const canOpen = document.activeElement.matches(`${SELECTED}[aria-readonly="false"]`);
    const mostTicks = awaited === hasOpened && canOpen ? PATIENCE_MS / TICK_MS : MOST_TICKS;
    if (awaited && !awaited() && ++ticks < mostTicks) timer = setTimeout(tick, TICK_MS);
    else if (awaited && !awaited()) [awaited, waiting.length] = [null, 0];
    else if (waiting.length && isBeingRemade()) waitFor(hasOpened);
    else if (waiting.length) play(waiting.shift());
    else awaited = null;
  };
  // Streamlit lets the selection move only while the mouse is over the cells. Otherwise Enter stays in its row, and the
  // next entry overwrites the last. So a key first tells the grid that the mouse is there, and until the typing is done
  // the grid does not hear it leave.
  let mouseHasMoved = true;
  window.addEventListener("pointermove", (event) => {
    if (!event.isTrusted) return;
    if (!event.buttons && (timer !== null || document.querySelector(CELL))) event.stopImmediatePropagation();
    else mouseHasMoved = true;
  }, true);
  const pointAt = (canvas) => {
    const { left, top } = canvas.getBoundingClientRect();
    const corner = { clientX: left + 5, clientY: top + 5 };
    canvas.dispatchEvent(new PointerEvent("pointermove", { ...corner, pointerType: "mouse", bubbles: true }));
    mouseHasMoved = false;
  };
  window.addEventListener("keydown", (event) => {
    const isPlain = event.key?.length === 1 || /^(Enter|Tab|Escape|Backspace|Arrow.*)$/.test(event.key);
    if (!event.isTrusted || !isPlain || event.ctrlKey || event.metaKey || event.altKey || event.isComposing) return;
    const target = event.target;
    if (!awaited && isBeingRemade()) waitFor(hasOpened);
    if (!(inGrid(target) || target.matches(CELL) || (awaited && target === document.body))) return;
    if (mouseHasMoved && inGrid(target)) {
      pointAt(target.closest("canvas"));
      if (!awaited) waitFor(null);
    } else if (!waiting.length && (!awaited || awaited())) return awaitEffectOf(event, target);
    event.preventDefault();
    event.stopImmediatePropagation();
    waiting.push(event);
  }, true);
  // The mouse would take the focus from keys that still wait. A click on a button is kept, below.
  for (const type of ["pointerdown", "mousedown"]) {
    window.addEventListener(type, (event) => {
      if (!waiting.length) return;
      event.preventDefault();
      event.stopImmediatePropagation();
    }, true);
  }

  // The grid sends an edit 150 ms late, and not at all if it has left the page by then. So a click on a button waits
  // until the edit is sent.
  const GRID = '#portal, [data-testid="stDataFrame"]';
  const SENT_MS = 300;
  let unsent = false;
  let sending = null;
  const note = () => {
    unsent = true;
    clearTimeout(sending);
    const wasTyping = timer !== null;
    const sent = () => (wasTyping ? note() : (unsent = false));
    // Two timers, so that on a busy page this one still ends after the grid's own.
    sending = setTimeout(() => { sending = setTimeout(sent, SENT_MS / 2); }, SENT_MS / 2);
  };
  const listen = (type, listener) => window.addEventListener(type, listener, true);
  for (const type of ["keydown", "paste", "cut", "pointerup"]) listen(type, (event) => event.target.closest?.(GRID) && note());
  listen("pointerdown", () => document.querySelector(CELL) && note());

  // A download also waits for a run of its own. Until then its file may lack the last edit, or be gone from the server.
  const redraws = () => document.getElementById("data-redraws")?.textContent;
  const until = async (holds) => {
    for (const began = performance.now(); !holds() && performance.now() - began < PATIENCE_MS;) {
      await new Promise((resume) => setTimeout(resume, TICK_MS));
    }
  };
  const isDownload = (button) => button.closest(".st-key-view-data .stDownloadButton") !== null && redraws() !== undefined;
  const held = new Set();
  let turn = Promise.resolve();
  let passing = false;
  const pass = (button) => {
    passing = true;
    button?.click();
    passing = false;
  };
  listen("click", (event) => {
    const button = event.target.closest?.("button");
    if (passing || !button || button.closest(GRID) || !(held.size || unsent || isDownload(button))) return;
    event.stopPropagation();
    if (held.has(button)) return;
    held.add(button);
    const key = [...(button.closest(".stElementContainer")?.classList ?? [])].find((name) => name.startsWith("st-key-"));
    const downloads = isDownload(button);
    turn = turn.then(async () => {
      await until(() => !unsent);
      if (downloads) {
        const before = redraws();
        pass(document.querySelector(".st-key-data-redraw button"));
        await until(() => redraws() !== before);
      }
      // A run may have drawn the button anew, under the same key.
      pass(button.isConnected ? button : document.getElementsByClassName(key)[0]?.querySelector("button"));
      held.delete(button);
    });
  });
}
