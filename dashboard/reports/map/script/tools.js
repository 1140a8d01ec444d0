// What lies over the map to be used: zoom, the tools that add sites, and the route filters.

function zoomTools(map, fit) {
  const node = panel(map, "topleft", "plate tools");
  button(node, "+", "Zoom in", () => map.zoomIn());
  button(node, "−", "Zoom out", () => map.zoomOut());
  button(node, "Fit", "Show the whole case", fit);
}

// A tool is put down after one use, so a double click cannot add two sites.
// Taken up by keyboard, it puts a cross at the map's centre, to pan under and place with Enter.
function addTools(map, onChange) {
  const node = panel(map, "topleft", "plate tools");
  const cross = Object.assign(element("div", "cross", map.getContainer()), { hidden: true });
  const tools = {
    armed: null,
    arm(kind, byKeyboard = false) {
      Object.assign(tools, { armed: kind, byKeyboard });
      cross.hidden = !(kind && byKeyboard);
      if (!cross.hidden) map.getContainer().focus({ preventScroll: true });
      for (const [own, tool] of Object.entries(buttons)) tool.setAttribute("aria-pressed", own === kind);
      map.getContainer().classList.toggle("adding", kind !== null);
      // The second half of a double click must not zoom either.
      if (kind) map.doubleClickZoom.disable();
      else setTimeout(() => tools.armed || map.doubleClickZoom.enable(), 600);
      onChange();
    },
  };
  const tool = (kind, text, label) =>
    button(node, text, label, (event) => tools.arm(tools.armed === kind ? null : kind, event.detail === 0));
  const buttons = {
    point: tool("point", "Add point", "Then click where the accident point lies"),
    reserve: tool("reserve", "Add port", "Then click where the candidate port lies"),
  };
  return tools;
}

function filterTools(map, onChoose) {
  const node = panel(map, "topright", "plate tools filters");
  const menu = (name, label, everything) => {
    const select = element("select", "", node);
    select.setAttribute("aria-label", label);
    select.addEventListener("change", () => onChoose(name, JSON.parse(select.value)));
    const fill = whenChanged((options) => {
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
  const homes = menu("home", "Routes from", "All ports");
  const levels = menu("level", "Routes that carry", "All levels");
  const ships = menu("ship", "Ship to light", "All ships");
  return (scene, chosen, routes) => {
    node.hidden = !scene.routes.length;
    homes(scene.homes.map((home) => [home.key, home.name]), chosen.home);
    const carried = ([level]) => scene.routes.some((route) => route.levels.includes(level));
    levels(scene.levels.map((name, index) => [index + 1, name]).filter(carried), chosen.level);
    ships(routes.map((route) => [route.ship, `Ship ${route.ship}`]), chosen.ship);
  };
}
