// The tools that draw and reshape the area of responsibility. They are there while the page shows coverage.

addLayer((chart) => {
  const editor = shapeEditor(chart, "coverage");
  let [scene, turn, reshaping, tools] = [null, 0, false, null];

  function showShape() {
    const corners = reshaping && scene.coverageArea?.corners;
    editor.show(scene, corners ? { key: "area", closed: true, corners: corners.map(([lat, lon]) => [lat, lon + turn]) } : null);
  }

  function addAreaTools() {
    const node = panel(chart.map, "topleft", "plate tools");
    const pen = button(node, () => [tr("Draw area"), tr("Then click round the area of responsibility")], (event) => {
      reshaping = false;
      if (editor.drawing()) editor.cancel();
      else editor.draw(true, event.detail === 0);
    });
    const handles = button(node, () => [tr("Reshape"), tr("Move the corners of the area of responsibility")], () => {
      reshaping = !reshaping;
      editor.cancel();
      showShape();
      chart.redraw();
    });
    return () => {
      [node.hidden, handles.hidden] = [!scene.coverageArea, !scene.coverageArea?.corners];
      pen.setAttribute("aria-pressed", Boolean(editor.drawing()));
      handles.setAttribute("aria-pressed", reshaping);
    };
  }

  return {
    ...editor.hooks,
    show(...given) {
      [scene, turn] = given;
      if (scene.coverageArea) tools ??= addAreaTools();
      else if (editor.drawing()) editor.cancel();
      reshaping &&= Boolean(scene.coverageArea?.corners);
      showShape();
      tools?.();
    },
    message() {
      tools?.();
      return editor.hooks.message() || (scene?.coverageRemark && !scene.editing?.message && [scene.coverageRemark, "hint"]);
    },
  };
});
