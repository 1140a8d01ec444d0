// Closed waters and channels, with their names, and the tools that edit them. See reports/map/waters.py.

addLayer((chart) => {
  const { map, emit, awaited } = chart;
  const LEAST_NAMED_PX = 22;
  // A name moves up or down by these, to the first place where no site or other name is.
  const NAME_SHIFTS_PX = [0, -14, 14, -28, 28, -42, 42];
  // Above the bands of coverage and below the routes.
  Object.assign(map.createPane("waters").style, { zIndex: 350, pointerEvents: "none" });
  Object.assign(map.createPane("waters-names").style, { zIndex: 415, pointerEvents: "none" });
  const renderer = L.svg({ pane: "waters", padding: 0.5 });
  const [drawn, names] = [L.layerGroup().addTo(map), L.layerGroup().addTo(map)];
  const editor = shapeEditor(chart, "waters");
  let [shapes, sites, page, lastChoice, tools] = [[], [], null, null, null];

  function hatching() {
    if (!document.getElementById("closed-hatching")) {
      element("div", "", map.getPane("waters")).innerHTML =
        '<svg width="0" height="0"><pattern id="closed-hatching" width="8" height="8" patternUnits="userSpaceOnUse" ' +
        'patternTransform="rotate(-45)"><rect width="1" height="8"/></pattern></svg>';
    }
    return "url(#closed-hatching)";
  }

  const ringsOf = ({ rings, corners }) => (rings ?? [corners]).map(straightInDegrees);

  const draw = whenChanged(() => {
    drawn.clearLayers();
    const style = { renderer, interactive: false };
    for (const shape of shapes) {
      if (shape.closed) {
        const className = `closed-waters ${shape.active ? "" : "off"}`;
        L.polygon(ringsOf(shape), { ...style, className, fill: shape.active, fillColor: hatching(), fillOpacity: 1 }).addTo(drawn);
      } else for (const part of ["banks", "water"]) L.polyline(shape.path, { ...style, className: `channel ${part}` }).addTo(drawn);
    }
    showNames();
  });

  function showNames() {
    names.clearLayers();
    const box = (centre, half) => L.bounds(centre.subtract(half), centre.add(half));
    const taken = shapes.length ? sites.map((site) => box(map.project(site), [24, 8])) : [];
    for (const { name, at, path, rings, corners, closed } of shapes.filter((shape) => shape.at)) {
      const { min, max } = L.bounds((path ?? rings?.flat() ?? corners).map((corner) => map.project(corner)));
      if (min.distanceTo(max) < LEAST_NAMED_PX) continue;
      const boxAt = (shift) => box(map.project(at).add([0, shift]), [textWidth(name, "bold 11px Arial") / 2, 6]);
      const shifts = NAME_SHIFTS_PX.slice(closed ? 0 : 1);
      const shift = shifts.find((each) => !taken.some((other) => other.overlaps(boxAt(each)))) ?? shifts[0];
      taken.push(boxAt(shift));
      const className = `waters-name ${closed ? "area" : ""}`;
      const icon = L.divIcon({ html: element("span", "", null, name), className, iconSize: [0, 0], iconAnchor: [0, -shift] });
      L.marker(at, { icon, pane: "waters-names", interactive: false, keyboard: false }).addTo(names);
    }
  }
  map.on("zoomend", showNames);

  function holds(shape, at) {
    const { closed, path } = shape;
    const lines = (closed ? ringsOf(shape) : [path]).map((line) => line.map((corner) => map.project(corner)));
    const sides = lines.flatMap((points) => points.map((point, index) => [point, points[index + 1] ?? points.at(closed ? 0 : -1)]));
    if (sides.some((side) => L.LineUtil.pointToSegmentDistance(at, ...side) < SAME_CORNER_PX)) return true;
    const crossed = ([a, b]) => a.y > at.y !== b.y > at.y && at.x < a.x + ((at.y - a.y) * (b.x - a.x)) / (b.y - a.y);
    return closed && sides.filter(crossed).length % 2 === 1;
  }

  function choose(changes) {
    page = { ...page, ...changes };
    lastChoice = emit({ action: "layer", layer: "waters", data: page });
    if (!page.open) editor.cancel();
    editor.show({}, selected());
    chart.redraw();
  }

  const selected = () => (page?.open && shapes.find((shape) => shape.key && shape.key === page.selected)) || null;

  function addWatersTools() {
    const node = panel(map, "topleft", "plate tools");
    const open = button(node, () => [tr("Waters"), tr("Close water to ships, or add a channel")], () => choose({ open: !page.open }));
    const pen = (closed, words) => button(node, words, (event) => (editor.drawing() === closed ? editor.cancel() : editor.draw(closed, event.detail === 0)));
    const area = pen(true, () => [tr("Close water"), tr("Then click round the water that ships must keep out of")]);
    const line = pen(false, () => [tr("Add channel"), tr("Then click along the canal or river, from open water")]);
    return () => {
      open.setAttribute("aria-expanded", page.open);
      open.classList.toggle("active", page.open);
      area.hidden = line.hidden = !page.open;
      area.setAttribute("aria-pressed", editor.drawing() === true);
      line.setAttribute("aria-pressed", editor.drawing() === false);
    };
  }

  return {
    ...editor.hooks,
    show(scene, turn) {
      if (!awaited(lastChoice)) page = scene.watersPage ?? null;
      if (page) tools ??= addWatersTools();
      if (!page?.open) editor.cancel();
      const turned = (positions) => positions?.map(([lat, lon]) => [lat, lon + turn]);
      shapes = [...(scene.builtInChannels ?? []), ...scene.waters]
        .filter((shape) => shape.active || page?.open)
        .map((shape) => ({ ...shape, corners: turned(shape.corners), rings: shape.rings?.map(turned), path: turned(shape.path), at: shape.at && turned([shape.at])[0] }));
      sites = shapes.length ? scene.sites.map((site) => site.at) : [];
      draw([shapes, sites]);
      editor.show(scene, selected());
      tools?.();
    },
    legend() {
      const rows = [
        [(shape) => shape.closed && shape.active, tr("Closed waters"), "swatch closed-waters"],
        [(shape) => shape.closed && !shape.active, tr("Not closed now"), "swatch closed-waters off"],
        [(shape) => !shape.closed, tr("Channel"), "swatch channel"],
      ];
      return rows.filter(([test]) => shapes.some(test)).map(([, text, className]) => ({ text, className }));
    },
    message() {
      tools?.();
      return editor.hooks.message();
    },
    onClick(event) {
      if (editor.hooks.onClick(event)) return true;
      // The second half of a double click that ended a drawing.
      if (!page?.open || event.originalEvent?.detail > 1) return false;
      const key = shapes.findLast((shape) => shape.key && holds(shape, map.project(event.latlng)))?.key ?? null;
      if (key !== page.selected) choose({ selected: key });
      return false;
    },
    onKey(event) {
      if (editor.hooks.onKey(event)) return true;
      if (!selected() || event.target.matches("[data-site]")) return false;
      if (event.key === "Escape") choose({ selected: null });
      else if (["Delete", "Backspace"].includes(event.key)) emit({ action: "layer", layer: "waters", data: { delete: page.selected } });
      else return false;
      return true;
    },
  };
});
