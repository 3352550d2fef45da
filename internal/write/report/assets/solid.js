// The 3-D view, in parallel projection, without a graphics card.
//
// Every column of pixels is one straight walk over the height field, from near to
// far. Farther ground is drawn only where it rises above all that is nearer, so
// each pixel is painted once, and the work hardly grows with the number of blocks.

const SOLID_HEIGHT = 420;

// camera fits the scene to the canvas, in pixels, for the view's turn and tilt.
function camera(scene, view, width, height) {
  const [sx, sy, sz] = scene.axes.map((axis) => axis.size);
  const [halfX, halfY, halfZ] = [(scene.nx * sx) / 2, (scene.ny * sy) / 2, (scene.nz * sz) / 2];
  const [cos, sin] = [Math.cos(view.turn), Math.sin(view.turn)];
  const [rise, lean] = [Math.sin(view.tilt), Math.cos(view.tilt)];
  // Fitting the circle around the model keeps its size steady as it turns.
  const radius = Math.hypot(halfX, halfY);
  const scale = 0.49 * Math.min(width / radius, height / (radius * rise + halfZ * lean));
  const screenY = (depth, z) => height / 2 - scale * (depth * rise + (z * sz - halfZ) * lean);
  const project = (i, j, z) => {
    const [x, y] = [i * sx - halfX, j * sy - halfY];
    return [width / 2 + scale * (x * cos - y * sin), screenY(x * sin + y * cos, z)];
  };
  return { sx, sy, halfX, halfY, cos, sin, rise, scale, screenY, project };
}

function paintGround(image, scene, view, eye) {
  const { width, height } = image;
  const pixels = new Uint32Array(image.data.buffer);
  const { nx, ny, columns } = scene;
  const { heights, colouring } = view;
  // Cells crossed per unit of depth. Neither may be exactly zero.
  const [rateX, rateY] = [(eye.sin || 1e-9) / eye.sx, (eye.cos || 1e-9) / eye.sy];
  const [stepX, stepY] = [Math.sign(rateX), Math.sign(rateY)];
  const [lightX, lightY] = [0.76 + 0.1 * stepX, 0.76 - 0.05 * stepY];

  for (let u = 0; u < width; u++) {
    const side = (u + 0.5 - width / 2) / eye.scale;
    const [startX, startY] = [(eye.halfX + side * eye.cos) / eye.sx, (eye.halfY - side * eye.sin) / eye.sy];
    const [enterX, enterY] = [((stepX > 0 ? 0 : nx) - startX) / rateX, ((stepY > 0 ? 0 : ny) - startY) / rateY];
    let depth = Math.max(enterX, enterY);
    let light = enterX > enterY ? lightX : lightY;
    let i = enterX > enterY ? (stepX > 0 ? 0 : nx - 1) : Math.floor(startX + depth * rateX);
    let j = enterX > enterY ? Math.floor(startY + depth * rateY) : stepY > 0 ? 0 : ny - 1;
    let horizon = height;
    let before = -1;
    const paint = (from, to, colour) => {
      const top = Math.max(Math.round(to), 0);
      for (let v = Math.min(Math.round(from), horizon) - 1; v >= top; v--) pixels[u + v * width] = colour;
      horizon = Math.min(horizon, top);
    };

    while (i >= 0 && i < nx && j >= 0 && j < ny) {
      const [leaveX, leaveY] = [(i + (stepX > 0) - startX) / rateX, (j + (stepY > 0) - startY) / rateY];
      const leave = Math.min(leaveX, leaveY);
      const column = i + j * nx;
      const level = heights[column];
      if (level >= 0 && eye.screenY(leave, level) < horizon) {
        for (let z = before < 0 ? 0 : Math.max(heights[before], 0); z < level; z++) {
          const colour = colouring.face(view, column + z * columns, before < 0 ? -1 : before + z * columns);
          paint(eye.screenY(depth, z), eye.screenY(depth, z + 1), lit(colour, before < 0 || heights[before] < 0 ? light : light * view.light[column]));
        }
        const lifted = column + level * columns;
        paint(eye.screenY(depth, level), eye.screenY(leave, level), lit(colouring.face(view, lifted - columns, lifted), view.light[column]));
      }
      before = column;
      depth = leave;
      light = leaveX < leaveY ? lightX : lightY;
      if (leaveX < leaveY) i += stepX;
      else j += stepY;
    }
  }
}

function drawSolid(canvas, scene, view) {
  const pen = begin(canvas, SOLID_HEIGHT);
  const image = new ImageData(canvas.width, canvas.height);
  const eye = camera(scene, view, image.width, image.height);
  paintGround(image, scene, view, eye);
  pen.putImageData(image, 0, 0);

  drawCrosses(pen, sampled(view.faults).map(([i, j, z]) => eye.project(i + 0.5, j + 0.5, z + 0.5).map((p) => p / SHARPNESS)));
  const [east, north] = scene.north ?? [0, 1];
  drawArrow(pen, 32, 34, east * eye.cos - north * eye.sin, -(east * eye.sin + north * eye.cos) * eye.rise, scene.north ? "N" : "y");
  const lengths = scene.axes.map((axis) => readable(axis.count * axis.size));
  write(pen, `${lengths.join(" × ")} ${scene.unit}`, WIDTH - 2, SOLID_HEIGHT - 8, "right");
}
