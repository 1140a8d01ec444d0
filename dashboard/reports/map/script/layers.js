// Further layers. Each script in layers/ calls `addLayer(make)`, and `make({ map, emit, awaited, arm, redraw })` gives any of:
//   show(scene, turn)  draw the scene, with `turn` degrees added to each longitude
//   legend(scene)      rows for the legend, as [{ text, className, style }]
//   message()          [text, tone] to show over the map, if any
//   busy()             true while it takes every click, those on sites and routes too
//   onClick(event), onKey(event)   true if it has dealt with the event

const layerMakers = [];

function addLayer(make) {
  layerMakers.push(make);
}

function furtherLayers(chart) {
  const layers = layerMakers.map((make) => make(chart));
  return {
    show: (scene, turn) => layers.forEach((layer) => layer.show?.(scene, turn)),
    legend: (scene) => layers.flatMap((layer) => layer.legend?.(scene) ?? []),
    message: () => layers.map((layer) => layer.message?.()).find(Boolean),
    busy: () => layers.some((layer) => layer.busy?.()),
    onClick: (event) => layers.some((layer) => layer.onClick?.(event)),
    onKey: (event) => layers.some((layer) => layer.onKey?.(event)),
  };
}
