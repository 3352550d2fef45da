// Ties the controls to the maps.

const element = (id) => document.getElementById(id);

function coordinate(scene, axis, index) {
  const { name, first, step } = scene.axes[axis];
  return `${name} ${readable(first + step * index)}`;
}

function describe(scene, view, place) {
  const cell = place[0] + scene.nx * (place[1] + scene.ny * place[2]);
  const where = place.map((index, axis) => coordinate(scene, axis, index)).join(", ");
  const step = view.dig.steps[cell];
  if (step === 0) return `${where}: ${scene.rock[cell] ? "not mined" : "no block"}`;
  const destination = scene.destinations.length > 1 ? `, to ${scene.destinations[view.dig.destinations[cell]].name}` : "";
  return `${where}: ${scene.step.toLowerCase()} ${step}${destination}`;
}

function startViewer(scene) {
  const palettes = colourings(scene);
  // A long mine starts out lying across the picture.
  const view = { turn: scene.ny * scene.axes[1].size > 1.5 * scene.nx * scene.axes[0].size ? -1.1 : 0.5, tilt: 0.85 };
  const locate = {};
  const setSlider = (id, max, value) => Object.assign(element(id), { max, value });
  const aimSlices = () => {
    const dig = scene.digs[element("dig").selectedIndex];
    const [column, row] = dig.faults[0] ?? busiest(scene, dig);
    setSlider("column", scene.nx - 1, column);
    setSlider("row", scene.ny - 1, row);
    setSlider("bench", scene.nz, openingBench(scene, dig));
  };

  function draw() {
    const [dig, step] = [scene.digs[element("dig").selectedIndex], element("step").valueAsNumber];
    const colouring = palettes[element("colouring").selectedIndex];
    const moved = dig !== view.dig || step !== view.step;
    const repaint = moved || colouring !== view.colouring;
    if (moved) {
      view.heights = surfaceAfter(scene, dig, step);
      view.light = relief(scene, view.heights);
    }
    Object.assign(view, { dig, step, colouring, faults: dig.faults.filter((fault) => fault[3] <= step) });
    for (const id of ["bench", "row", "column"]) view[id] = element(id).valueAsNumber;

    const label = scene.labels?.[step - 1];
    element("step-name").textContent = step === 0 ? "Before mining" : `${scene.upTo} ${step} of ${scene.steps}${label ? ` (${label})` : ""}`;
    element("plan-name").textContent = view.bench === scene.nz ? "surface" : `bench at ${coordinate(scene, 2, view.bench)}`;
    element("row-name").textContent = `at ${coordinate(scene, 1, view.row)}`;
    element("column-name").textContent = `at ${coordinate(scene, 0, view.column)}`;
    if (repaint) {
      showKey(element("key"), view);
      drawSolid(element("solid"), scene, view);
    }
    locate["plan"] = drawPlan(element("plan"), scene, view);
    locate["along-x"] = drawSection(element("along-x"), scene, view, 0);
    locate["along-y"] = drawSection(element("along-y"), scene, view, 1);
  }

  element("colouring").append(...palettes.map((palette) => new Option(palette.name)));
  element("dig").selectedIndex = scene.opening;
  setSlider("step", scene.steps, scene.steps);
  aimSlices();
  draw();

  element("dig").addEventListener("input", aimSlices);
  element("viewer").addEventListener("input", draw);
  for (const id of Object.keys(locate)) {
    element(id).addEventListener("pointermove", (event) => {
      const place = locate[id](pointer(element(id), event));
      if (place) element("readout").textContent = describe(scene, view, place);
    });
  }
  element("plan").addEventListener("click", (event) => {
    const place = locate["plan"](pointer(element("plan"), event));
    if (!place) return;
    [element("column").value, element("row").value] = place;
    draw();
  });
  enableTurning(element("solid"), view, () => drawSolid(element("solid"), scene, view));
  enablePlaying(element("play"), element("step"), draw);
}

function enableTurning(canvas, view, redraw) {
  const turn = (right, down) => {
    view.turn -= right * 0.01;
    view.tilt = Math.min(Math.max(view.tilt + down * 0.01, 0.1), Math.PI / 2);
    redraw();
  };
  let held;
  canvas.addEventListener("pointerdown", (event) => {
    canvas.setPointerCapture(event.pointerId);
    held = event;
  });
  canvas.addEventListener("pointermove", (event) => {
    if (!canvas.hasPointerCapture(event.pointerId)) return;
    turn(event.clientX - held.clientX, event.clientY - held.clientY);
    held = event;
  });
  canvas.addEventListener("keydown", (event) => {
    const move = { ArrowLeft: [-10, 0], ArrowRight: [10, 0], ArrowUp: [0, -10], ArrowDown: [0, 10] }[event.key];
    if (!move) return;
    event.preventDefault();
    turn(...move);
  });
}

function enablePlaying(button, slider, redraw) {
  let timer = 0;
  const stop = () => {
    clearInterval(timer);
    timer = 0;
    button.textContent = "Play";
  };
  const advance = () => {
    slider.value = slider.value === slider.max ? 0 : slider.valueAsNumber + 1;
    redraw();
    if (slider.value === slider.max) stop();
  };
  button.addEventListener("click", () => {
    if (timer) return stop();
    button.textContent = "Pause";
    timer = setInterval(advance, Math.min(600, 10000 / slider.max));
    advance();
  });
  slider.addEventListener("input", stop);
}

if (window.DecompressionStream) {
  startViewer(await loadScene());
  element("viewer").dataset.ready = "true";
} else {
  element("viewer").textContent = "This browser is too old to show the maps.";
}
