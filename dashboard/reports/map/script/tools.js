// What lies over the map to be used: zoom, the tools that add sites, and the route filters.

function zoomTools(map, fit) {
  const node = panel(map, "topleft", "plate tools");
  button(node, () => ["+", tr("Zoom in")], () => map.zoomIn());
  button(node, () => ["−", tr("Zoom out")], () => map.zoomOut());
  button(node, () => [tr("Fit"), tr("Show the whole case")], fit);
}

// A tool is put down after one use, so a double click cannot add two sites.
// Taken up by keyboard, it puts a cross at the map's centre, to pan under and place with Enter.
function addTools(map, onChange, onPorts, kinds = ["point", "reserve"]) {
  const node = panel(map, "topleft", "plate tools");
  const ports = portTools(map, (sizes) => {
    onPorts(sizes);
    tools.arm(null);
  });
  const cross = Object.assign(element("div", "cross", map.getContainer()), { hidden: true });
  const tools = {
    armed: null,
    arm(kind, byKeyboard = false) {
      Object.assign(tools, { armed: kind, byKeyboard });
      ports.hidden = kind !== "reserve";
      cross.hidden = !(kind && byKeyboard);
      if (!cross.hidden) map.getContainer().focus();
      for (const [own, tool] of Object.entries(buttons)) tool.setAttribute("aria-pressed", own === kind);
      map.getContainer().classList.toggle("adding", kind !== null);
      // The second half of a double click must not zoom either.
      if (kind) map.doubleClickZoom.disable();
      else setTimeout(() => tools.armed || map.doubleClickZoom.enable(), 600);
      onChange();
    },
  };
  const tool = (kind, words) =>
    button(node, words, (event) => tools.arm(tools.armed === kind ? null : kind, event.detail === 0));
  const words = {
    point: () => [tr("Add point"), tr("Then click where the accident point lies")],
    reserve: () => [tr("Add port"), tr("Then click where the candidate port lies")],
    spill: () => [tr("Add spill"), tr("Then click where the design spill lies")],
  };
  const buttons = Object.fromEntries(kinds.map((kind) => [kind, tool(kind, words[kind])]));
  return tools;
}

// Shown only while a port is being added.
function portTools(map, onAdd) {
  const plate = Object.assign(element("div", "plate ports", map.getContainer()), { hidden: true });
  L.DomEvent.disableClickPropagation(plate).disableScrollPropagation(plate);
  const row = element("div", "tools", plate);
  const select = element("select", "", row);
  button(row, () => [tr("Add the ports in this view"), ""], () => onAdd(select.value));
  const credit = element("small", "", plate);
  worded(() => {
    const chosen = select.value || "large,medium";
    select.setAttribute("aria-label", tr("Harbour sizes"));
    select.replaceChildren(
      new Option(tr("Large harbours"), "large"),
      new Option(tr("Large and medium harbours"), "large,medium"),
      new Option(tr("Large, medium and small harbours"), "large,medium,small"),
      new Option(tr("All harbours"), "all"),
    );
    select.value = chosen;
    credit.textContent = tr("Ports: World Port Index, US National Geospatial-Intelligence Agency");
  });
  return plate;
}

function filterTools(map, onChoose) {
  const node = panel(map, "topright", "plate tools filters");
  const menu = (name, words) => {
    const select = element("select", "", node);
    select.addEventListener("change", () => onChoose(name, JSON.parse(select.value)));
    const fill = whenChanged((options) => {
      const [label, everything] = words();
      select.setAttribute("aria-label", label);
      const all = [[null, everything], ...options];
      select.replaceChildren(...all.map(([value, text]) => new Option(text, JSON.stringify(value))));
    });
    return (options, chosen) => {
      fill(options);
      select.hidden = options.length < 2 && chosen === null && name !== "ship";
      if (select.value !== JSON.stringify(chosen)) select.value = JSON.stringify(chosen);
      select.classList.toggle("active", chosen !== null);
    };
  };
  const homes = menu("home", () => [tr("Routes from"), tr("All ports")]);
  const classes = menu("craft", () => [tr("Routes by class"), tr("All classes")]);
  const levels = menu("level", () => [tr("Routes that carry"), tr("All levels")]);
  const ships = menu("ship", () => [tr("Ship to light"), tr("All ships")]);
  return (scene, chosen, routes) => {
    node.hidden = !scene.routes.length;
    homes(scene.homes.map((home) => [home.key, home.name]), chosen.home);
    classes(scene.classes.map((each) => [each.key, each.name]), chosen.craft);
    const carried = ([level]) => scene.routes.some((route) => route.levels.includes(level));
    levels(scene.levels.map((name, index) => [index + 1, name]).filter(carried), chosen.level);
    ships(routes.map((route) => [route.ship, route.name]), chosen.ship);
  };
}

// Where they would lie over the other tools, the filters take a second row. Gives how far down that moves them.
function makeRoomForFilters(map) {
  const [left, right] = ["left", "right"].map((side) => map.getContainer().querySelector(`.leaflet-top.leaflet-${side}`));
  right.classList.toggle("second-row", left.offsetWidth + right.offsetWidth > map.getSize().x);
  return right.offsetTop;
}
