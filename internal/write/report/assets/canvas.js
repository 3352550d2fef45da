// Drawing that the maps share. They draw in units of which WIDTH fill a canvas.

const WIDTH = 540;
const SHARPNESS = 2;
const INK = "#1c2530";
const SOFT = "#55606c";

function begin(canvas, height) {
  canvas.width = WIDTH * SHARPNESS;
  canvas.height = Math.ceil(height) * SHARPNESS;
  const pen = canvas.getContext("2d");
  pen.scale(SHARPNESS, SHARPNESS);
  pen.font = `12px ${getComputedStyle(canvas).fontFamily}`;
  return pen;
}

function pointer(canvas, event) {
  const units = WIDTH / canvas.clientWidth;
  return [event.offsetX * units, event.offsetY * units];
}

function write(pen, text, x, y, align = "center", colour = SOFT) {
  pen.textAlign = align;
  pen.textBaseline = "middle";
  pen.fillStyle = colour;
  pen.fillText(text, x, y);
}

// stroke draws segments, each given as [x1, y1, x2, y2].
function stroke(pen, segments, colour, width) {
  pen.beginPath();
  for (const [x1, y1, x2, y2] of segments) {
    pen.moveTo(x1, y1);
    pen.lineTo(x2, y2);
  }
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.stroke();
}

// drawCrosses keeps many crosses within their cells, so that the colours show between them.
function drawCrosses(pen, points, cell = Infinity) {
  const arm = points.length > 12 ? Math.min(Math.max(cell / 4, 1.2), 4) : 4;
  const segments = points.flatMap(([x, y]) => [[x - arm, y - arm, x + arm, y + arm], [x - arm, y + arm, x + arm, y - arm]]);
  stroke(pen, segments, "#fff", 1.1 * arm);
  stroke(pen, segments, FAULT, 0.55 * arm);
}

// drawArrow points along (dx, dy), which is at most 1 long.
function drawArrow(pen, x, y, dx, dy, label) {
  const length = Math.hypot(dx, dy);
  const [ux, uy] = [dx / length, dy / length];
  const [tipX, tipY] = [x + 13 * dx, y + 13 * dy];
  const barb = (side) => [tipX, tipY, tipX - 6 * ux + side * uy, tipY - 6 * uy - side * ux];
  stroke(pen, [[x - 13 * dx, y - 13 * dy, tipX, tipY], barb(3), barb(-3)], INK, 1.3);
  write(pen, label, tipX + 9 * ux, tipY + 9 * uy, "center", INK);
}

function readable(number) {
  return (number + 0).toLocaleString("en-US", { maximumFractionDigits: 2 });
}

// ticks returns round coordinates along an axis, each with its distance in cells
// from the axis's start.
function ticks(axis, most) {
  const ends = [axis.first - axis.step / 2, axis.first + axis.step * (axis.count - 0.5)];
  const [low, high] = [Math.min(...ends), Math.max(...ends)];
  const least = Math.max((high - low) / Math.max(most, 1), Math.abs(axis.step));
  const power = 10 ** Math.floor(Math.log10(least));
  const gap = power * [1, 2, 5, 10].find((factor) => factor * power >= least);
  const found = [];
  for (let i = Math.ceil(low / gap); i * gap <= high; i++) {
    found.push({ text: readable(i * gap), cells: (i * gap - ends[0]) / axis.step });
  }
  return found;
}
