// Sites by keyboard. They share one stop of the Tab key, so that a thousand of them can be passed in one press.

const MOVE_STEP_PX = 8;
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
const KEY_HINTS = {
  map: () => tr("Arrow keys pan, and + and − zoom. Tab goes on to the ports and points."),
  reading: () => tr("Arrow keys, Page Up and Page Down go to other sites."),
  editing: () => tr("Arrow keys, Page Up and Page Down go to other sites. Enter edits this one, and Shift with an arrow moves it."),
  moving: () => tr("Arrow keys move it. Enter puts it down, and Esc puts it back."),
};

// The nearest entry in a direction. One that lies more to the side than ahead is taken only if there is no other.
function nextTowards(from, entries, [east, south], pixelOf) {
  const origin = pixelOf(from);
  let [best, least] = [null, Infinity];
  for (const entry of entries) {
    const { x, y } = pixelOf(entry).subtract(origin);
    const [along, aside] = [x * east + y * south, Math.abs(x * south - y * east)];
    const cost = along + 2 * aside + (aside > along ? 1e9 : 0);
    if (along > 0 && cost < least) [best, least] = [entry, cost];
  }
  return best;
}

function siteKeyboard(map, { entries, pixelOf, drop, onSelect, onHint }) {
  const container = map.getContainer();
  const entryOf = (node) => entries.get(node.dataset?.site);
  const keepInView = (entry) => map.panInside(entry.marker.getLatLng(), { padding: [60, 70], animate: false });
  let [tabStop, moving, editable] = [null, null, false];

  function setTabStop(entry) {
    if (tabStop) tabStop.dot.tabIndex = -1;
    tabStop = entry;
    if (entry) entry.dot.tabIndex = 0;
  }

  function step(entry, direction) {
    moving ??= { entry, from: entry.marker.getLatLng() };
    entry.dragging = true;
    entry.marker.closeTooltip();
    entry.marker.setLatLng(map.unproject(map.project(entry.marker.getLatLng()).add(L.point(direction).multiplyBy(MOVE_STEP_PX))));
    keepInView(entry);
    onHint(KEY_HINTS.moving());
  }

  function endMove(keep) {
    const { entry, from } = moving;
    moving = null;
    entry.dragging = false;
    if (keep) drop(entry);
    else entry.marker.setLatLng(from);
    onHint(null);
  }

  function goOn(entry, key) {
    const all = [...entries.values()];
    const next = ARROWS[key]
      ? nextTowards(entry, all, ARROWS[key], pixelOf)
      : all.at((all.indexOf(entry) + (key === "PageDown" ? 1 : -1)) % all.length);
    next?.dot.focus({ preventScroll: true, focusVisible: true });
  }

  container.addEventListener("keydown", (event) => {
    const [entry, key] = [entryOf(event.target), event.key];
    if (!entry || event.ctrlKey || event.metaKey || event.altKey) return;
    if (ARROWS[key] && editable && (moving || event.shiftKey)) step(entry, ARROWS[key]);
    else if (moving && ["Enter", " ", "Escape"].includes(key)) endMove(key !== "Escape");
    else if (ARROWS[key] || ["PageUp", "PageDown"].includes(key)) goOn(entry, key);
    else if (["Enter", " "].includes(key)) onSelect(entry.site.key, { latlng: entry.marker.getLatLng() });
    else if (["+", "=", "-"].includes(key)) map.setZoomAround(entry.marker.getLatLng(), map.getZoom() + (key === "-" ? -0.7 : 0.7));
    else return;
    event.preventDefault();
    event.stopPropagation();
  });
  container.addEventListener("focusin", ({ target }) => {
    const entry = entryOf(target);
    if (entry) setTabStop(entry);
    if (!target.matches(":focus-visible") || container.matches(":active")) return;
    if (target === container) onHint(KEY_HINTS.map());
    if (!entry) return;
    keepInView(entry);
    entry.marker.openTooltip();
    onHint(editable ? KEY_HINTS.editing() : KEY_HINTS.reading());
  });
  container.addEventListener("focusout", ({ target }) => {
    if (moving) endMove(false);
    entryOf(target)?.marker.closeTooltip();
    onHint(null);
  });

  return (nowEditable) => {
    editable = nowEditable;
    if (tabStop && entries.get(tabStop.site.key) === tabStop) return;
    const all = [...entries.values()];
    setTabStop(all.find((entry) => entry.site.look === "chosen") ?? all[0]);
  };
}
