// Unpacks the mine that the page carries, and finds the ground's surface.
// Cells are numbered x + nx * (y + ny * z), with z upward.

async function inflate(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new Response(stream).arrayBuffer();
}

async function loadScene() {
  const scene = JSON.parse(document.getElementById("scene").textContent);
  [scene.nx, scene.ny, scene.nz] = scene.axes.map((axis) => axis.count);
  scene.columns = scene.nx * scene.ny;
  scene.rock = new Uint8Array(await inflate(scene.rock));
  for (const shade of scene.shades) shade.classes = new Uint8Array(await inflate(shade.classes));
  for (const dig of scene.digs) {
    dig.steps = new Uint16Array(await inflate(dig.steps));
    dig.destinations = new Uint8Array(await inflate(dig.destinations));
  }
  scene.ground = new Int32Array(scene.columns).fill(-1);
  for (let z = 0, cell = 0; z < scene.nz; z++) {
    for (let column = 0; column < scene.columns; column++, cell++) {
      if (scene.rock[cell]) scene.ground[column] = z + 1;
    }
  }
  return scene;
}

// surfaceAfter returns each column's height in benches once a step is done, or
// -1 where the model has no block.
function surfaceAfter(scene, dig, step) {
  const heights = scene.ground.slice();
  for (let z = scene.nz - 1; z >= 0; z--) {
    for (let column = 0, cell = z * scene.columns; column < scene.columns; column++, cell++) {
      const mined = dig.steps[cell];
      if (mined !== 0 && mined <= step) heights[column] = z;
    }
  }
  return heights;
}

// relief returns how brightly each column is lit from the plan's upper left. Slopes
// are taken over several benches, so that a pit reads as a bowl and not as steps.
function relief(scene, heights) {
  const { nx, ny } = scene;
  const [sx, sy, sz] = scene.axes.map((axis) => axis.size);
  const light = new Float32Array(scene.columns);
  for (let j = 0; j < ny; j++) {
    for (let i = 0; i < nx; i++) {
      const at = (di, dj) => {
        const height = heights[Math.min(Math.max(i + di, 0), nx - 1) + Math.min(Math.max(j + dj, 0), ny - 1) * nx];
        return height < 0 ? heights[i + j * nx] : height;
      };
      const east = ((at(1, 0) + at(2, 0) - at(-1, 0) - at(-2, 0)) * sz) / (6 * sx);
      const north = ((at(0, 1) + at(0, 2) - at(0, -1) - at(0, -2)) * sz) / (6 * sy);
      light[i + j * nx] = 0.72 + (0.25 * (1 + 0.9 * east - 0.5 * north)) / Math.hypot(1, east, north);
    }
  }
  return light;
}

// busiest returns the x and y of the vertical slices that hold the most mined cells.
function busiest(scene, dig) {
  const byX = new Int32Array(scene.nx);
  const byY = new Int32Array(scene.ny);
  for (let cell = 0; cell < dig.steps.length; cell++) {
    if (dig.steps[cell] === 0) continue;
    byX[cell % scene.nx]++;
    byY[Math.floor(cell / scene.nx) % scene.ny]++;
  }
  const peak = (counts) => counts.reduce((best, count, i) => (count > counts[best] ? i : best), counts.length >> 1);
  return [peak(byX), peak(byY)];
}

// More crosses than this hide the ground, so views through the rock show only a sample.
const MOST_CROSSES = 150;

function sampled(faults) {
  const stride = Math.ceil(faults.length / MOST_CROSSES);
  return faults.filter((_, i) => i % stride === 0);
}

// openingBench returns the bench that shows the most steps at a good size, or the
// one with the most violations. A few violations are all seen from the surface.
function openingBench(scene, dig) {
  if (dig.faults.length > 0 && dig.faults.length <= MOST_CROSSES) return scene.nz;
  const scores = new Float64Array(scene.nz);
  for (const fault of dig.faults) scores[fault[2]]++;
  for (let z = 0; z < scene.nz && dig.faults.length === 0; z++) {
    const cells = new Int32Array(scene.steps + 1);
    for (const step of dig.steps.subarray(z * scene.columns, (z + 1) * scene.columns)) cells[step]++;
    scores[z] = cells.subarray(1).reduce((score, count) => score + Math.sqrt(count), 0);
  }
  return scores.lastIndexOf(Math.max(...scores));
}
