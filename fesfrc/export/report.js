"use strict";
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const { palette } = data;
const MARKERS = { o: "m-4 0a4 4 0 1 0 8 0a4 4 0 1 0-8 0", s: "m-4-4h8v8h-8z", D: "m0-5 5 5-5 5-5-5z", "^": "m0-5 5 9h-10z" };
const short = (value) => String(Number(value.toPrecision(4)));

function draw(parent, tag, attributes, text) {
  const node = document.createElementNS(byId("curve").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  if (text !== undefined) node.textContent = text;
  return parent.appendChild(node);
}

function append(parent, tag, text) {
  const node = parent.appendChild(document.createElement(tag));
  node.textContent = text;
  return node;
}

function fillTable(id, rows) {
  for (const cells of rows) {
    const row = byId(id).insertRow();
    for (const cell of cells) append(row, "td", cell);
  }
}

// Add an entry to a key: a piece of a line or a marker, and its label.
function keyEntry(id, label, look) {
  const entry = append(byId(id), "span", "");
  draw(draw(entry, "svg", {}), "path", { d: "M0 6H32", ...look });
  entry.append(label);
}

function bounds(values) {
  return values.reduce(([low, high], v) => [Math.min(low, v), Math.max(high, v)], [Infinity, -Infinity]);
}

function axis(values, start, end) {
  const [least, most] = bounds([0, ...values]);
  const rough = (most - least || 1) / 6, power = 10 ** Math.floor(Math.log10(rough));
  const tick = power * [1, 2, 5, 10].find((factor) => factor * power >= rough);
  const first = Math.floor(least / tick + 1e-6), last = Math.max(Math.ceil(most / tick), first + 1);
  const scale = (value) => start + ((end - start) * (value / tick - first)) / (last - first);
  scale.ticks = Array.from({ length: last - first + 1 }, (_, index) => (first + index) * tick);
  return scale;
}

// A chart is laid out for the width that it has, so that its type stays legible on a phone.
function chart(id, height, xs, ys, xLabel, yLabel, alsoShown = []) {
  const svg = byId(id), width = Math.max(svg.clientWidth, 280);
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  const x = axis(xs, 66, width - 14), y = axis([...ys, ...alsoShown], height - 40, 10);
  for (const tick of x.ticks) {
    draw(svg, "line", { x1: x(tick), x2: x(tick), y1: 10, y2: height - 40, stroke: "#eee" });
    draw(svg, "text", { x: x(tick), y: height - 24, "text-anchor": "middle" }, short(tick));
  }
  for (const tick of y.ticks) {
    draw(svg, "line", { x1: 66, x2: width - 14, y1: y(tick), y2: y(tick), stroke: "#eee" });
    draw(svg, "text", { x: 60, y: y(tick) + 4, "text-anchor": "end" }, short(tick));
  }
  draw(svg, "text", { x: width / 2 + 26, y: height - 5, "text-anchor": "middle" }, xLabel);
  draw(svg, "text", { transform: `translate(11 ${height / 2 - 15}) rotate(-90)`, "text-anchor": "middle" }, yLabel);
  const points = xs.map((value, index) => `${x(value)},${y(ys[index])}`).join(" ");
  draw(svg, "polyline", { points, fill: "none", stroke: "black", "stroke-width": 1.4 });
  return { svg, x, y, at: (step) => ({ cx: x(xs[step]), cy: y(ys[step]) }) };
}

function drawCurve() {
  const highest = Math.max(palette.HEADROOM * bounds(data.load.map(Math.abs))[1], ...data.range);
  const shown = data.capacities.map(([, load]) => load).filter((load) => load <= highest);
  const curve = chart("curve", 320, data.travel, data.load, data.gauge, data.loadLabel, [...shown, ...data.range]);
  const marker = (name, x, y) => ({ d: `M${x} ${y}${MARKERS[palette.OF_EVENTS[name]]}`, fill: "white", stroke: "black" });
  keyEntry("legend", "analysis", { stroke: "black", "stroke-width": 1.4 });
  for (const [name, label, travel, load] of data.events) {
    draw(curve.svg, "path", marker(name, curve.x(travel), curve.y(load)));
    keyEntry("legend", `${label}, ${short(load)} kN`, marker(name, 16, 6));
  }
  if (data.range.length) {
    const [low, high] = data.range.map(curve.y), width = curve.x(curve.x.ticks.at(-1)) - 66;
    curve.svg.prepend(draw(curve.svg, "rect", { id: "range", x: 66, y: high, width, height: low - high, fill: palette.RANGE }));
    keyEntry("legend", data.rangeLabel, { stroke: palette.RANGE, "stroke-width": 12 });
  }
  data.capacities.forEach(([name, load], index) => {
    const look = { stroke: palette.COLOURS[index], "stroke-width": 1.3, "stroke-dasharray": palette.DASHES[index].map((each) => 1.3 * each) };
    if (load <= highest) draw(curve.svg, "path", { d: `M66 ${curve.y(load)}H${curve.x(curve.x.ticks.at(-1))}`, ...look });
    keyEntry("legend", `${name}, ${short(load)} kN${load <= highest ? "" : " (above the plot)"}`, look);
  });
  return curve;
}

// Flat lists of x and y, `corners` to a shape. The picture's y runs down.
function path(flat, corners) {
  const moves = [];
  for (let at = 0; at < flat.length; at += 2) moves.push(`${at % (2 * corners) ? "L" : "M"}${flat[at]} ${-flat[at + 1]}`);
  return moves.join("");
}

function drawSymbols(group, strokes) {
  for (const [flat, width, fill, isPlane] of strokes) {
    const look = { fill, stroke: "black", "stroke-width": 1.5 * width, "stroke-dasharray": isPlane ? "8 3 2 3" : "none" };
    draw(group, "path", { d: path(flat, Infinity), ...look });
  }
}

const barLook = (index) => ({ stroke: palette.OF_BARS[index % palette.OF_BARS.length], "stroke-width": 1.5 });
const heaviest = byId("specimen").clientWidth > 600 ? 3.4 : 1.7;
const crackLook = (share) => ({ stroke: "black", "stroke-width": 0.5 + heaviest * share ** 0.7 });

function drawSpecimen() {
  const svg = byId("specimen"), [left, bottom, right, top] = data.corners;
  const pixel = Math.max((right - left) / svg.clientWidth, (top - bottom) / (0.5 * innerHeight));
  svg.setAttribute("viewBox", [left, -top, right - left, top - bottom + 16 * pixel].join(" "));
  draw(svg, "g", { id: "crushed", fill: palette.CRUSHED });
  draw(svg, "g", { id: "closed", fill: "none", stroke: palette.CLOSED });
  draw(svg, "path", { d: path(data.plates, 4), fill: palette.PLATE });
  data.bars.forEach(([, segments], index) => draw(svg, "path", { d: path(segments, 2), ...barLook(index) }));
  draw(svg, "path", { d: path(data.flanges, 2), stroke: "#999" });
  draw(svg, "path", { d: path(data.outline, 2), stroke: "black" });
  drawSymbols(draw(svg, "g", { id: "supports" }), data.supports);
  draw(svg, "g", { id: "loads" });
  const x = bounds(data.outline.filter((_, at) => at % 2 === 0))[0], y = 6 * pixel - bottom;
  draw(svg, "path", { d: `M${x} ${y}v${4 * pixel}h${data.scale}v${-4 * pixel}`, fill: "none", stroke: "black" });
  draw(svg, "text", { transform: `translate(${x + data.scale} ${y}) scale(${pixel})`, x: 6, y: 7 }, `${data.scale} mm`);
  draw(svg, "g", { id: "cracks" });
}

// Each place of a point in the whole specimen, with -1 for the mirror image of a half model.
function images(point) {
  const [x, y, size] = data.points[point];
  return [[x, -y, size, 1], ...(data.mirror === null ? [] : [[2 * data.mirror - x, -y, size, -1]])];
}

function drawLines(cracks, frame) {
  const [, widest] = bounds(frame.lines.flatMap((crack) => crack.widthMicrons));
  for (const { number, path, widthMicrons, slipMicrons } of frame.lines) {
    for (let at = 1; at < widthMicrons.length; at++) {
      const [x1, y1, x2, y2] = path.slice(2 * at - 2), width = Math.max(widthMicrons[at - 1], widthMicrons[at]);
      const line = draw(cracks, "line", { x1, y1: -y1, x2, y2: -y2, ...crackLook(width / (widest || 1)) });
      line.dataset.tip = `crack ${number}: width ${width / 1000} mm, slip ${Math.abs(slipMicrons[at]) / 1000} mm`;
    }
  }
  for (const share of widest > 0 ? [0.1, 1] : []) keyEntry("key", `crack of ${Number((share * widest / 1000).toPrecision(2))} mm`, crackLook(share));
  for (const flat of frame.closed) draw(byId("closed"), "path", { d: path(flat, Infinity) });
  if (frame.closed.length) keyEntry("key", "closed since the peak", { stroke: palette.CLOSED });
}

function drawPoints(cracks, frame, byStatus) {
  frame.point.forEach((point, index) => {
    const width = frame.widthMicrons[index] / 1000, share = Math.min(width / frame.fullWidth, 1);
    const angle = (frame.angle[index] * Math.PI) / 180, status = frame.status[index];
    const stroke = byStatus ? palette.OF_STATUSES[status] : `hsl(0 0% ${75 * (1 - Math.sqrt(Math.min(3 * share, 1)))}%)`;
    for (const [x, y, size, side] of images(point)) {
      const dx = 0.55 * size * side * Math.cos(angle), dy = -0.55 * size * Math.sin(angle);
      const ends = { x1: x - dx, y1: y - dy, x2: x + dx, y2: y + dy };
      const line = draw(cracks, "line", { ...ends, stroke, "stroke-width": 0.4 + 3 * share ** 0.7 });
      line.dataset.tip = `width ${width} mm, slip ${Math.abs(frame.slipMicrons[index]) / 1000} mm, ${data.statuses[status]}`;
    }
  });
}

function drawCracks(frame) {
  const cracks = byId("cracks"), crushed = byId("crushed"), view = byId("view").value;
  for (const id of ["cracks", "crushed", "closed", "loads", "key"]) byId(id).replaceChildren();
  drawSymbols(byId("loads"), frame.loads);
  data.bars.forEach(([material], index) => keyEntry("key", material, barLook(index)));
  if (frame.crushed.length) keyEntry("key", "crushed concrete", { stroke: palette.CRUSHED, "stroke-width": 10 });
  for (const [x, y, size] of frame.crushed.flatMap(images)) {
    draw(crushed, "rect", { x: x - size / 2, y: y - size / 2, width: size, height: size });
  }
  if (view === "lines") drawLines(cracks, frame);
  else drawPoints(cracks, frame, view === "status");
  if (view === "status") data.statuses.forEach((status, index) => keyEntry("key", status, { stroke: palette.OF_STATUSES[index], "stroke-width": 3 }));
}

document.title = byId("title").textContent = data.title;
fillTable("summary", data.summary);
for (const [id, rows] of Object.entries(data.sectional)) fillTable(id, rows);
fillTable("inputs", data.inputs);
byId("comparison").hidden = data.sectional.suited.length === 0;
byId("others").hidden = data.sectional.unsuited.length === 0;
for (const note of data.notes) append(byId("notes"), "li", note);
const steps = data.load.map((_, step) => step);
chart("iterations", 200, steps, data.iterations, "step", "iterations");
chart("residual", 200, steps, data.residual, "step", "relative residual");
drawSpecimen();
const curve = drawCurve(), slider = byId("slider");
const cursor = draw(curve.svg, "circle", { id: "cursor", r: 5.5, fill: palette.COLOURS[0] });

function show() {
  const frame = data.frames[slider.value], { cx, cy } = curve.at(frame.step);
  cursor.setAttribute("cx", cx);
  cursor.setAttribute("cy", cy);
  byId("state").textContent = `step ${frame.step}: ${short(data.load[frame.step])} kN, ${data.gauge} ${short(data.travel[frame.step])}`;
  drawCracks(frame);
}

slider.max = data.frames.length - 1;
slider.value = data.opening;
slider.oninput = byId("view").onchange = show;
curve.svg.onclick = (event) => {
  const click = new DOMPoint(event.clientX, event.clientY).matrixTransform(curve.svg.getScreenCTM().inverse());
  const distances = data.frames.map(({ step }) => Math.hypot(curve.at(step).cx - click.x, curve.at(step).cy - click.y));
  slider.value = distances.indexOf(Math.min(...distances));
  show();
};
document.onmousemove = (event) => {
  const tip = byId("tip"), text = event.target.dataset?.tip;
  tip.hidden = !text;
  tip.textContent = text ?? "";
  tip.style.left = `${Math.max(Math.min(event.clientX + 12, innerWidth - 300), 0)}px`;
  tip.style.top = `${event.clientY + 14}px`;
};
show();
