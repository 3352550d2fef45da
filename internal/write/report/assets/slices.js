// The plan and the sections: flat pictures of cells, true to scale, on labelled axes.

// drawSheet draws the axes `across` and `up` and a colour for each cell between
// them. It returns the mappings between cells and the canvas.
function drawSheet(canvas, across, up, tallest, colourAt) {
  const labelWidth = (axis) => 7 * Math.max(...ticks(axis, 8).map((tick) => tick.text.length), 2);
  const margin = { left: 30 + labelWidth(up), right: 22, top: 20, bottom: 42 };
  const room = WIDTH - margin.left - margin.right;
  const [wide, high] = [across.count * across.size, up.count * up.size];
  const scale = Math.min(room / wide, (tallest - margin.top - margin.bottom) / high);
  const [width, height] = [wide * scale, high * scale];
  // Even a thin sheet leaves room for the title of its upward axis.
  const space = Math.max(height, 90);
  const [left, top] = [margin.left + (room - width) / 2, margin.top + space - height];
  const pen = begin(canvas, margin.top + space + margin.bottom);
  const x = (i) => left + (i * width) / across.count;
  const y = (j) => top + height - (j * height) / up.count;

  const image = new ImageData(across.count, up.count);
  const pixels = new Uint32Array(image.data.buffer);
  for (let j = 0; j < up.count; j++) {
    for (let i = 0; i < across.count; i++) pixels[i + (up.count - 1 - j) * across.count] = colourAt(i, j);
  }
  const cells = Object.assign(document.createElement("canvas"), { width: across.count, height: up.count });
  cells.getContext("2d").putImageData(image, 0, 0);
  pen.imageSmoothingEnabled = false;
  pen.drawImage(cells, left, top, width, height);

  const bottom = top + height;
  const lines = [[left, top, left, bottom], [left, bottom, left + width, bottom]];
  for (const tick of ticks(across, width / (labelWidth(across) + 22))) {
    lines.push([x(tick.cells), bottom, x(tick.cells), bottom + 4]);
    write(pen, tick.text, x(tick.cells), bottom + 14);
  }
  for (const tick of ticks(up, height / 32)) {
    lines.push([left - 4, y(tick.cells), left, y(tick.cells)]);
    write(pen, tick.text, left - 7, y(tick.cells), "right");
  }
  stroke(pen, lines, SOFT, 0.8);
  write(pen, across.title, left + width / 2, bottom + 33, "center", INK);
  pen.save();
  pen.rotate(-Math.PI / 2);
  write(pen, up.title, -(margin.top + space / 2), left - margin.left + 8, "center", INK);
  pen.restore();

  const cellAt = ([px, py]) => {
    const [i, j] = [Math.floor(((px - left) / width) * across.count), Math.floor(((bottom - py) / height) * up.count)];
    return i >= 0 && i < across.count && j >= 0 && j < up.count ? [i, j] : null;
  };
  return { pen, x, y, cellAt };
}

// borders returns the edges between neighbouring cells whose levels differ.
function borders(sheet, columns, rows, levelAt) {
  const { x, y } = sheet;
  const segments = [];
  for (let j = 0; j < rows; j++) {
    for (let i = 0; i < columns; i++) {
      const level = levelAt(i, j);
      if (i > 0 && level !== levelAt(i - 1, j)) segments.push([x(i), y(j), x(i), y(j + 1)]);
      if (j > 0 && level !== levelAt(i, j - 1)) segments.push([x(i), y(j), x(i + 1), y(j)]);
    }
  }
  return segments;
}

// drawWalls outlines what each step digs in a slice, and numbers it where it is widest.
function drawWalls(sheet, view, columns, rows, cellAt) {
  const { pen, x, y } = sheet;
  const size = Math.min(x(1) - x(0), y(0) - y(1));
  const stepAt = (i, j) => {
    const step = view.dig.steps[cellAt(i, j)];
    return step <= view.step ? step : 0;
  };
  if (size >= 1.5) stroke(pen, borders(sheet, columns, rows, stepAt), "rgba(0,0,0,0.7)", size >= 4 ? 0.8 : 0.4);

  // Each cell gets the side of the largest square of one step that ends at it.
  const sides = new Uint16Array(columns * rows);
  const widest = new Map();
  for (let j = 0; j < rows; j++) {
    for (let i = 0, at = j * columns; i < columns; i++, at++) {
      const step = stepAt(i, j);
      const within = i > 0 && j > 0 && stepAt(i - 1, j) === step && stepAt(i, j - 1) === step && stepAt(i - 1, j - 1) === step;
      sides[at] = 1 + (within ? Math.min(sides[at - 1], sides[at - columns], sides[at - columns - 1]) : 0);
      if (step > 0 && sides[at] > (widest.get(step)?.side ?? 0)) widest.set(step, { i, j, side: sides[at] });
    }
  }
  for (const [step, { i, j, side }] of widest) {
    if (side * size >= 14) write(pen, String(step), x(i + 1 - side / 2), y(j + 1 - side / 2), "center", inkOn(view.colouring.cut(view, cellAt(i, j))));
  }
}

// drawPlan shows the surface from above or, when the view names one, a bench.
function drawPlan(canvas, scene, view) {
  const { nx, ny, nz, columns } = scene;
  const heightAt = (i, j) => view.heights[i + j * nx];
  const fromAbove = (i, j) => {
    const height = heightAt(i, j);
    if (height < 0) return 0;
    const lifted = i + j * nx + height * columns;
    return lit(view.colouring.face(view, lifted - columns, lifted), (1 + view.light[i + j * nx]) / 2);
  };
  const onBench = (i, j) => view.colouring.cut(view, i + j * nx + view.bench * columns);
  const sheet = drawSheet(canvas, scene.axes[0], scene.axes[1], 400, view.bench === nz ? fromAbove : onBench);
  const { pen, x, y } = sheet;

  if (view.bench === nz && x(1) - x(0) >= 3) stroke(pen, borders(sheet, nx, ny, heightAt), "rgba(0,0,0,0.22)", 0.5);
  if (view.bench < nz) drawWalls(sheet, view, nx, ny, (i, j) => i + j * nx + view.bench * columns);
  const dug = (i, j) => heightAt(i, j) >= 0 && heightAt(i, j) < Math.min(scene.ground[i + j * nx], view.bench + 1);
  stroke(pen, borders(sheet, nx, ny, dug), INK, 1);

  const [atX, atY] = [x(view.column + 0.5), y(view.row + 0.5)];
  const traces = [[x(0), atY, x(nx), atY], [atX, y(0), atX, y(ny)]];
  stroke(pen, traces, "rgba(255,255,255,0.8)", 2);
  pen.setLineDash([6, 4]);
  stroke(pen, traces, INK, 1);
  pen.setLineDash([]);
  write(pen, "A", x(0) + 8, atY - 9, "center", INK);
  write(pen, "A′", x(nx) + 10, atY, "center", INK);
  write(pen, "B", atX + 9, y(0) - 9, "center", INK);
  write(pen, "B′", atX, y(ny) - 9, "center", INK);
  if (scene.north && scene.north[0] !== 0) drawArrow(pen, WIDTH - 28, 30, scene.north[0], -scene.north[1], "N");

  const shown = view.bench === nz ? sampled(view.faults) : view.faults.filter((fault) => fault[2] === view.bench);
  drawCrosses(pen, shown.map(([i, j]) => [x(i + 0.5), y(j + 0.5)]), x(1) - x(0));
  return (point) => {
    const at = sheet.cellAt(point);
    if (!at) return null;
    // From above, the block of interest is the last one lifted, or else the top one.
    const top = Math.min(heightAt(...at), scene.ground[at[0] + at[1] * nx] - 1);
    return [...at, view.bench === nz ? Math.max(top, 0) : view.bench];
  };
}

// drawSection cuts along axis 0 (x) or 1 (y).
function drawSection(canvas, scene, view, axis) {
  const place = (i) => (axis === 0 ? [i, view.row] : [view.column, i]);
  const columnOf = (i) => (axis === 0 ? i + view.row * scene.nx : view.column + i * scene.nx);
  const count = scene.axes[axis].count;
  const sheet = drawSheet(canvas, scene.axes[axis], scene.axes[2], 300, (i, z) => view.colouring.cut(view, columnOf(i) + z * scene.columns));
  const { pen, x, y } = sheet;

  if (!view.colouring.outlined) drawWalls(sheet, view, count, scene.nz, (i, z) => columnOf(i) + z * scene.columns);
  const profile = [];
  for (let i = 0; i < count; i++) {
    const [height, next] = [view.heights[columnOf(i)], i + 1 < count ? view.heights[columnOf(i + 1)] : -1];
    if (height >= 0) profile.push([x(i), y(height), x(i + 1), y(height)]);
    if (height >= 0 && next >= 0) profile.push([x(i + 1), y(height), x(i + 1), y(next)]);
  }
  pen.lineCap = "square";
  if (view.colouring.outlined) stroke(pen, profile, "#fff", 3);
  stroke(pen, profile, INK, 1.3);
  write(pen, "AB"[axis], x(0), y(scene.nz) - 10, "left", INK);
  write(pen, "AB"[axis] + "′", x(count), y(scene.nz) - 10, "right", INK);

  const shown = view.faults.filter((fault) => fault[1 - axis] === place(0)[1 - axis]);
  drawCrosses(pen, shown.map((fault) => [x(fault[axis] + 0.5), y(fault[2] + 0.5)]), x(1) - x(0));
  return (point) => {
    const at = sheet.cellAt(point);
    return at && [...place(at[0]), at[1]];
  };
}
