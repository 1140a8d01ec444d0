// Joins the layers. `sync` takes a scene from Python; `emit` sends back what the user did.

const EVENTS_RESENT = 20;
const CLOSEST_FIT_ZOOM = 9;

function messenger() {
  const sender = Math.random().toString(36).slice(2);
  const events = [];
  let count = 0;
  return {
    // Streamlit keeps only a component's latest value, so each message repeats the events before it.
    emit(event) {
      events.push({ ...event, id: `${sender}-${++count}` });
      events.splice(0, events.length - EVENTS_RESENT);
      window.Streamlit?.setComponentValue({ events });
      return events.at(-1).id;
    },
    answered: ({ seen }) => events.every((event) => seen.includes(event.id)),
    unanswered: (id, seen) => events.some((event) => event.id === id) && !seen.includes(id),
  };
}

// The scene moved by whole turns of the globe.
function turned(scene, degrees) {
  if (!degrees) return scene;
  const move = ([lat, lon]) => [lat, lon + degrees];
  return {
    ...scene,
    turn: (scene.turn ?? 0) + degrees,
    bounds: scene.bounds.map(move),
    sites: scene.sites.map((site) => ({ ...site, at: move(site.at) })),
    routes: scene.routes.map((route) => ({ ...route, out: route.out.map(move), back: route.back.map(move) })),
    approaches: scene.approaches.map((approach) => ({ ...approach, path: approach.path.map(move) })),
  };
}

// Which routes and sites stand out, given the filters and the ship picked.
function focusOf(scene, { home, craft, level, ship, selected }) {
  const passes = (route) =>
    (home === null || route.home === home) && (craft === null || route.craft === craft) && (level === null || route.levels.includes(level));
  const shown = (route) => route.ship === ship || passes(route);
  const inFocus = scene.routes.filter((route) => (ship === null ? passes(route) : route.ship === ship));
  const visited = new Set(inFocus.flatMap((route) => [route.home, ...route.stops]));
  const narrowed = home !== null || craft !== null || level !== null || ship !== null;
  const lacksLevel = (site) => ship === null && level !== null && site.levels && !site.levels.includes(level);
  return {
    ship,
    selected,
    shown,
    dimmed: (site) => narrowed && (!visited.has(site.key) || lacksLevel(site)),
    onPickedRoute: (site) => ship !== null && visited.has(site.key),
    servedFrom: (site) =>
      site.look === "chosen" ? scene.routes.filter((route) => route.home === site.key).map((route) => route.out.at(-1)) : [],
  };
}

function startChart(map) {
  const { emit, unanswered, answered } = messenger();
  const chosen = { home: null, craft: null, level: null, ship: null, selected: null };
  const awaited = (id) => unanswered(id, scene.seen ?? []);
  let [scene, adding, lastChoice, fittedTo, askedFor] = [null, null, null, null, null];
  let [movedByUser, keyHint] = [false, null];
  let platesHeight = 0;

  map.setMinZoom(1).setMaxZoom(13);
  // Leaflet focuses the map at a press. If that scrolled the page, the release would miss what was pressed.
  map.getContainer().focus = () => HTMLElement.prototype.focus.call(map.getContainer(), { preventScroll: true });
  worded(() => Object.assign(map.getContainer(), { role: "application", ariaLabel: tr("Map of ports, points and routes") }));
  const land = landLayer(map);
  const showPlaces = placeLayer(map);
  const showOnline = onlineLayer(map);
  const routes = routeLayer(map, (ship, event) => {
    if (adding?.armed || further.busy() || event.originalEvent.detail > 1) return;
    L.DomEvent.stopPropagation(event);
    choose({ ship: ship === chosen.ship ? null : ship, selected: null });
  });
  const sites = siteLayer(map, {
    awaited,
    onSelect(key, event) {
      if (further.busy()) further.onClick(event);
      else if (adding?.armed) add(event.latlng);
      else if (scene.editing) choose({ selected: key, ship: null });
    },
    onMove: (key, at) => emit({ action: "move", site: key, lon: at.lng, lat: at.lat }),
    onHint(hint) {
      keyHint = hint;
      if (scene) showMessage(message(), scene.sites);
    },
    // An online base map has names of its own.
    onLaidOut: (taken, ports) => showPlaces(scene?.editing?.tiles ? [] : land.places(), taken, ports),
  });
  zoomTools(map, fit);
  const showFilters = filterTools(map, (name, value) =>
    choose(name === "ship" ? { ship: value, selected: null } : { [name]: value, ship: null }),
  );
  const [showLegend, showCredit, showDrift, showMessage] = [legendPanel, scalePanel, driftPanel, messagePanel].map(
    (make) => make(map),
  );
  const further = furtherLayers({ map, emit, awaited, arm: (kind) => adding.arm(kind), redraw: () => scene && draw() });

  function choose(changes) {
    const before = { ...chosen };
    Object.assign(chosen, changes);
    // A click on open sea changes nothing, but is still sent if there is a message to dismiss.
    if (scene.editing && (chosen.selected !== before.selected || chosen.ship !== before.ship || scene.editing.message)) {
      lastChoice = emit(chosen.ship === null ? { action: "select", site: chosen.selected } : { action: "pick", ship: chosen.ship });
    }
    draw();
  }

  function add(at) {
    emit({ action: "add", kind: adding.armed, lon: at.lng, lat: at.lat });
    adding.arm(null);
  }

  function addPorts(sizes) {
    emit({ action: "ports", sizes, box: map.getBounds().toBBoxString().split(",").map(Number) });
  }

  function fit() {
    // The legend grows when the routes come, so an editable map leaves room for two lines from the start.
    const legend = Math.max(map.getContainer().querySelector(".legend").offsetHeight, scene.editing ? 42 : 0);
    const tools = makeRoomForFilters(map);
    const margins = { paddingTopLeft: [50, 58 + tools], paddingBottomRight: [50, legend + 34] };
    if (scene.sites.length || scene.incidents) map.fitBounds(scene.bounds, { ...margins, maxZoom: CLOSEST_FIT_ZOOM, animate: false });
    else map.setView([20, 10], Math.log2(map.getSize().x / 256), { animate: false });
    movedByUser = false;
  }

  // The legend and the tools take more rows as layers and routes come. A case that was whole in view should stay so.
  function keepSitesInView() {
    const before = platesHeight;
    platesHeight = map.getContainer().querySelector(".legend").offsetHeight + makeRoomForFilters(map);
    const inUse = further.busy() || map.getContainer().classList.contains("dragging");
    if (platesHeight > before && !inUse && map.getBounds().contains(scene.bounds) && platesHideSites(map, scene.sites)) {
      fit();
      showMessage(message(), scene.sites);
    }
  }

  function turnsAway() {
    return 360 * Math.round((map.getCenter().lng - L.latLngBounds(scene.bounds).getCenter().lng) / 360);
  }

  function message() {
    if (further.message()) return further.message();
    if (adding?.armed && adding.byKeyboard) return [tr("Pan with the arrow keys until the cross is on the place, then press Enter. Esc cancels."), "hint"];
    if (adding?.armed === "point") return [tr("Click where the new point lies. Esc cancels."), "hint"];
    if (adding?.armed === "spill") return [tr("Click where the design spill lies. Esc cancels."), "hint"];
    if (adding?.armed) return [tr("Click where the new port lies. Esc cancels."), "hint"];
    if (scene.editing?.message) return [scene.editing.message, scene.editing.tone];
    if (keyHint) return [keyHint, "hint"];
    return [scene.stale ? tr("These routes are out of date: they were planned for earlier inputs.") : null, "late"];
  }

  function draw() {
    const focus = focusOf(scene, chosen);
    routes.show(scene, focus);
    showFilters(scene, chosen, scene.routes.filter(focus.shown));
    makeRoomForFilters(map);
    showLegend(scene, further.legend(scene));
    sites.show(scene.sites, Boolean(scene.editing), focus);
    showMessage(message(), scene.sites);
  }

  function askForLand() {
    const wanted = window.Streamlit && land.missing();
    if (!wanted || String(wanted) === askedFor) return;
    askedFor = String(wanted);
    emit({ action: "view", window: wanted });
  }

  function sync(next) {
    const first = scene === null;
    scene = next;
    if (first && scene.heading) showHeading(map, scene.heading);
    if (first && scene.editing) adding = addTools(map, draw, addPorts, scene.editing.tools);
    showLegend(scene, further.legend(scene));
    const subject = JSON.stringify(scene.editing ? scene.editing.case : [scene.bounds, scene.homes]);
    // Until the user takes over, the view also grows to hold a route that leaves it to round a peninsula.
    const overflows = !movedByUser && scene.sites.length && !map.getBounds().contains(scene.bounds);
    if (subject !== fittedTo || overflows) fit();
    fittedTo = subject;
    scene = turned(scene, turnsAway());
    if (scene.editing && !awaited(lastChoice)) Object.assign(chosen, scene.editing.chosen);
    if (!scene.homes.some((home) => home.key === chosen.home)) chosen.home = null;
    if (!scene.classes.some((each) => each.key === chosen.craft)) chosen.craft = null;
    if (!scene.routes.some((route) => route.levels.includes(chosen.level))) chosen.level = null;
    if (chosen.ship > scene.routes.length) chosen.ship = null;
    land.show(scene.land);
    showOnline(scene.editing?.tiles ?? { urls: [] });
    showCredit({ caveat: scene.caveat, credit: scene.credit, ...scene.editing?.tiles });
    showDrift(scene.drift);
    further.show(scene, scene.turn ?? 0);
    draw();
    keepSitesInView();
    askForLand();
  }

  map.on("tooltipopen", (event) => keepInside(map, event.tooltip));
  map.on("click", (event) => {
    if (adding?.armed) add(event.latlng);
    else if (scene && !further.onClick(event) && event.originalEvent.detail < 2) choose({ ship: null, selected: null });
  });
  // A tap of an arrow key pans less while a new site is being aimed.
  map.getContainer().addEventListener("keydown", () => map.keyboard._setPanDelta(adding?.armed ? 2 * MOVE_STEP_PX : 80));
  map.on("movestart", () => (movedByUser = true));
  map.getContainer().addEventListener("pointerdown", () => (movedByUser = true), true);
  map.on("resize", () => scene && (movedByUser ? makeRoomForFilters(map) : fit()));
  let settling;
  map.on("moveend", () => {
    clearTimeout(settling);
    settling = setTimeout(() => {
      if (!scene) return;
      if (turnsAway()) sync(scene);
      else askForLand();
    }, 150);
  });
  document.addEventListener("keydown", (event) => {
    if (!scene || further.onKey(event)) return;
    const key = event.key.toLowerCase();
    const command = event.ctrlKey || event.metaKey;
    if (key === "escape") return adding?.armed ? adding.arm(null) : choose({ ship: null, selected: null });
    if (!scene.editing) return;
    const site = event.target.matches("[data-site]:focus-visible") ? event.target.dataset.site : chosen.selected;
    if (["delete", "backspace"].includes(key) && site) emit({ action: "delete", site });
    else if (key === "enter" && adding.armed && event.target === map.getContainer()) add(map.getCenter());
    else if (command && ["z", "y"].includes(key)) emit({ action: key === "y" || event.shiftKey ? "redo" : "undo" });
    else return;
    event.preventDefault();
  });
  return { sync, map, answered };
}
