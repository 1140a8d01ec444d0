// Lets a layer's shapes be drawn and reshaped. A shape is { key, closed, corners }, with corners as [lat, lon].

// With more corners than this in view, their handles would hide the shape.
const MOST_HANDLES = 150;
const LEAST_SIDE_TO_SPLIT_PX = 28;

// A handle on each corner moves or removes it, and one half way along each side adds a corner there.
function reshapeTool(map, onDone, onChange) {
  const handles = L.layerGroup().addTo(map);
  const outline = L.polyline([], { color: COLOURS.accent, weight: 2, interactive: false, renderer: sketchRenderer(map) }).addTo(map);
  let [shape, dragging, crowded, drawnFor] = [null, false, false, null];

  function trace(corners) {
    outline.setLatLngs(shape?.closed ? [...straightInDegrees(corners), corners[0]] : corners);
  }

  function handle(at, index, isCorner) {
    const icon = L.divIcon({ className: `handle ${isCorner ? "corner" : "side"}`, iconSize: [16, 16] });
    const title = isCorner ? tr("Drag to move this corner. Double-click to remove it.") : tr("Drag to add a corner.");
    const marker = L.marker(at, { icon, title, draggable: true, zIndexOffset: 100000 }).addTo(handles);
    const moved = () => shape.corners.toSpliced(index, isCorner ? 1 : 0, marker.getLatLng());
    const remove = () => isCorner && shape.corners.length > (shape.closed ? 3 : 2) && onDone(shape, shape.corners.toSpliced(index, 1));
    const drop = () => {
      if (!dragging) return;
      dragging = false;
      onDone(shape, moved());
    };
    marker.on("dragstart drag", () => {
      dragging = true;
      trace(moved());
    });
    marker.on("dragend", drop).on("dblclick contextmenu", remove).on("click", () => {});
    marker.getElement().addEventListener("blur", () => map.getContainer().matches(":active") || drop());
    marker.getElement().addEventListener("keydown", (event) => {
      if (ARROWS[event.key]) {
        marker.setLatLng(map.unproject(map.project(marker.getLatLng()).add(L.point(ARROWS[event.key]).multiplyBy(MOVE_STEP_PX))));
        marker.fire("drag");
      } else if (event.key === "Enter") drop();
      else if (["Delete", "Backspace"].includes(event.key)) remove();
      else return;
      event.preventDefault();
      event.stopPropagation();
    });
  }

  function draw() {
    const view = map.getBounds().pad(0.2);
    const wanted = JSON.stringify([shape, view.toBBoxString(), language]);
    if (dragging || wanted === drawnFor) return;
    drawnFor = wanted;
    handles.clearLayers();
    const corners = (shape?.corners ?? []).map((corner) => L.latLng(corner));
    trace(corners);
    crowded = corners.filter((corner) => view.contains(corner)).length > MOST_HANDLES;
    (crowded ? [] : corners).forEach((corner, index) => {
      if (view.contains(corner)) handle(corner, index, true);
      const next = corners[index + 1] ?? (shape.closed ? corners[0] : corner);
      const middle = L.latLng((corner.lat + next.lat) / 2, (corner.lng + next.lng) / 2);
      if (view.contains(middle) && map.project(corner).distanceTo(map.project(next)) > LEAST_SIDE_TO_SPLIT_PX) handle(middle, index + 1, false);
    });
  }

  map.on("moveend", () => {
    if (!shape) return;
    draw();
    onChange();
  });
  return {
    show(next) {
      if (dragging) return;
      shape = next;
      draw();
    },
    hint: () => (shape && crowded ? tr("Zoom in to reshape it.") : null),
  };
}

// For a layer. It sends { action: "layer", layer, data: { key, closed, corners: [[lon, lat]] } }, with no key for a new
// shape. Call `show(scene, shape or null)` from the layer's own, and spread `hooks` into what the layer gives.
function shapeEditor({ map, emit, awaited, redraw }, layer) {
  let [sent, refusal, started] = [null, null, null];

  function send({ key = null, closed, byKeyboard }, drawn) {
    const corners = drawn.map((corner) => L.latLng(corner));
    const id = emit({ action: "layer", layer, data: { key, closed, corners: corners.map(({ lng, lat }) => [lng, lat]) } });
    sent = { id, key, closed, byKeyboard, corners };
    reshape.show(sent);
  }

  const reshape = reshapeTool(map, (shape, corners) => (shape.key === null ? reshape.show(shape) : send(shape, corners)), redraw);
  const sketch = sketchTool(map, (corners) => send(started, corners), () => {
    refusal = null;
    redraw();
  });

  return {
    // Whether a polygon is being drawn, or else a line; null if neither is.
    drawing: () => (sketch.busy() ? started.closed : null),
    draw(closed, byKeyboard) {
      reshape.show(null);
      sketch.start((started = { closed, byKeyboard }));
    },
    cancel: sketch.cancel,
    show(scene, shape) {
      if (sent && awaited(sent.id)) return;
      // A new shape that was refused goes back under the pen, to be mended.
      if (sent?.key === null && scene.editing?.tone === "refusal") {
        sketch.start(sent);
        refusal = scene.editing.message;
      }
      sent = null;
      reshape.show(sketch.busy() ? null : shape);
    },
    hooks: {
      busy: sketch.busy,
      onClick: sketch.onClick,
      onKey: sketch.onKey,
      message() {
        const hint = sketch.hint() ?? reshape.hint();
        return refusal ? [`${refusal}\n${hint}`, "refusal"] : hint && [hint, "hint"];
      },
    },
  };
}
