// The ways of colouring blocks, and their key. A colour is a pixel of ImageData
// read as one little-endian integer; 0 is clear.

function pixel(hex) {
  const rgb = parseInt(hex.slice(1), 16);
  return 0xff000000 | ((rgb & 0xff) << 16) | (rgb & 0xff00) | (rgb >> 16);
}

function lit(colour, light) {
  const channel = (shift) => Math.min(255, ((colour >> shift) & 0xff) * light) << shift;
  return (colour & 0xff000000) | channel(0) | channel(8) | channel(16);
}

// inkOn returns the colour of text that can be read on a pixel.
function inkOn(colour) {
  return 0.3 * (colour & 0xff) + 0.59 * ((colour >> 8) & 0xff) + 0.11 * ((colour >> 16) & 0xff) < 125 ? "#fff" : "#000";
}

const UNMINED = "#e9e5de";
const LATER = "#cfc8bb";
const FAULT = "#000";
// Up to this many steps each get their number in the key.
const MOST_NUMBERED = 24;

// A colouring has a name, key entries, and two functions of the view: `cut`
// colours a cell that a section passes through, and `face` the side of a cell
// that was laid bare by removing the cell `lifted`.
function byDigging(scene, name, key, colourOf) {
  const unmined = pixel(UNMINED);
  const later = pixel(LATER);
  return {
    name,
    key: [...key, { colours: [LATER], after: scene.later }, { colours: [UNMINED], after: "Not mined" }],
    cut(view, cell) {
      const step = view.dig.steps[cell];
      if (step === 0) return scene.rock[cell] ? unmined : 0;
      return step <= view.step ? colourOf(view.dig, cell) : later;
    },
    face(view, cell, lifted) {
      const step = view.dig.steps[lifted];
      return step > 0 && step <= view.step ? colourOf(view.dig, lifted) : unmined;
    },
  };
}

function byShade(scene, shade) {
  const colours = [UNMINED, ...shade.key.flatMap((entry) => entry.colours)].map(pixel);
  return {
    name: shade.name,
    key: [...shade.key, { colours: [UNMINED], after: shade.none }],
    outlined: true,
    cut: (view, cell) => (scene.rock[cell] ? colours[shade.classes[cell]] : 0),
    face: (view, cell) => colours[shade.classes[cell] ?? 0],
  };
}

function colourings(scene) {
  const steps = scene.stepColours.map(pixel);
  const first = scene.steps + 1 - steps.length;
  const stepKey =
    steps.length <= MOST_NUMBERED
      ? { before: scene.step, colours: scene.stepColours, numberedFrom: first, after: "" }
      : { before: `${scene.step} ${first}`, colours: scene.stepColours, after: String(scene.steps) };
  const all = [byDigging(scene, scene.step, [stepKey], (dig, cell) => steps[dig.steps[cell] - first])];
  if (scene.destinations.length > 1) {
    const colours = scene.destinations.map((destination) => pixel(destination.colour));
    const key = scene.destinations.map((destination) => ({ colours: [destination.colour], after: destination.name }));
    all.push(byDigging(scene, "Destination", key, (dig, cell) => colours[dig.destinations[cell]]));
  }
  return all.concat(scene.shades.map((shade) => byShade(scene, shade)));
}

function showKey(list, view) {
  const items = view.colouring.key.map(({ before, colours, after, numberedFrom }) => {
    const item = document.createElement("li");
    const swatch = document.createElement("i");
    const bands = colours.map((colour, i) => `${colour} ${(100 * i) / colours.length}% ${(100 * (i + 1)) / colours.length}%`);
    swatch.style.background = `linear-gradient(to right, ${bands.join()})`;
    swatch.className = colours.length > 1 ? "ramp" : "";
    if (numberedFrom) {
      swatch.className = "numbered";
      colours.forEach((_, i) => {
        const number = Object.assign(document.createElement("span"), { textContent: numberedFrom + i });
        number.style.color = inkOn(pixel(colours[i]));
        swatch.append(number);
      });
    }
    item.append(before ?? "", swatch, after);
    return item;
  });
  if (view.dig.faults.length > 0) {
    const item = document.createElement("li");
    const cross = document.createElement("b");
    cross.style.color = FAULT;
    cross.textContent = "✕";
    item.append(cross, "Violation, seen through the rock");
    items.push(item);
  }
  list.replaceChildren(...items);
}
