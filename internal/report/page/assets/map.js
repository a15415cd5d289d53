// Cells at their positions, the warning's area and the phone. Cells at one position are slices of a disc, or in NR of a square.
import {$, colour, painter, pointer, clamp, round} from './dom.js';

const KM_PER_DEGREE = 111.2, RADIANS = Math.PI / 180;
const COLOURS = {'.': 'idle', E: 'sib11', C: 'sib12', F: 'ink', '-': 'line'};
const HINTS = {circle: 'Drag from the centre to the edge. Esc gives up.', polygon: 'Click each corner, and then the first again. Esc gives up.'};
const ARROWS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]};
// The phone is drawn this far from its place, so that it does not hide a cell.
const PHONE = {x: 19, y: -17};

const wrapped = lon => ((lon + 180) % 360 + 360) % 360 - 180;

function distanceKm([lat1, lon1], [lat2, lon2]) {
  const half = degrees => Math.sin(degrees * RADIANS / 2) ** 2;
  return 2 * Math.asin(Math.sqrt(half(lat2 - lat1) + Math.cos(lat1 * RADIANS) * Math.cos(lat2 * RADIANS) * half(lon2 - lon1))) / RADIANS * KM_PER_DEGREE;
}

// rim returns points of a circle on the globe, which is not round on a map of much of it.
function rim({centre: [lat, lon], radius_km: km}) {
  const {sin, cos} = Math, from = lat * RADIANS, arc = km / KM_PER_DEGREE * RADIANS;
  return Array.from({length: 90}, (_, i) => {
    const bearing = 4 * i * RADIANS, to = Math.asin(sin(from) * cos(arc) + cos(from) * sin(arc) * cos(bearing));
    return [to / RADIANS, lon + Math.atan2(sin(bearing) * sin(arc) * cos(from), cos(arc) - sin(from) * sin(to)) / RADIANS];
  });
}

const circleOf = (centre, edge) => ({centre, radius_km: +Math.max(0.02, distanceKm(centre, edge)).toFixed(2)});

export class CellMap {
  // onSelect is given a cell, and the phone's place if it was dragged there. onShape is given {circle} or {polygon}.
  constructor(canvas, places, onSelect, onShape) {
    Object.assign(this, {canvas, onSelect, onShape, states: '', zoom: 1, panX: 0, panY: 0, phone: null, tool: null, points: []});
    // Longitudes count from the first, so that a network across the antimeridian stays whole.
    Object.assign(this, {meridian: places[0].lon, squeeze: Math.max(0.01, Math.cos(places[0].lat * RADIANS))});
    const sites = new Map();
    for (const p of places) {
      const key = `${p.lat} ${p.lon} ${p.nr}`;
      if (!sites.has(key)) sites.set(key, {...this.flat([p.lat, p.lon]), nr: p.nr, shared: p.nr && sites.has(`${p.lat} ${p.lon} undefined`), cells: []});
      sites.get(key).cells.push(p);
    }
    $('legend').lastChild.hidden = !places.some(p => p.nr);
    this.sites = [...sites.values()];
    const extent = axis => this.sites.reduce(([low, high], s) => [Math.min(low, s[axis]), Math.max(high, s[axis])], [Infinity, -Infinity]);
    const [[west, east], [north, south]] = [extent('x'), extent('y')];
    this.box = {x: (west + east) / 2, y: (north + south) / 2, width: Math.max(east - west, 0.2), height: Math.max(south - north, 0.2)};
    this.paint = painter(canvas, (g, width, height) => this.draw(g, width, height));
    pointer(canvas, {
      press: (x, y) => { this.grip = {x, y, phone: !this.tool && this.onPhone(x, y) && {x: this.pin.x - x, y: this.pin.y - y}}; },
      drag: (...to) => this.drag(...to),
      drop: (x, y) => this.tool === 'circle' && this.addPoint(x, y),
      click: (x, y) => this.tool ? this.addPoint(x, y) : this.cellAt(x, y) && onSelect(this.cellAt(x, y)),
      hover: (x, y) => this.hover(x, y),
    });
    for (const button of $('tools').children) button.onclick = () => this.useTool(this.tool === button.dataset.tool ? null : button.dataset.tool);
    canvas.addEventListener('wheel', e => {
      e.preventDefault();
      const factor = Math.exp(-clamp(e.deltaY, -100, 100) / 300);
      this.move((e.offsetX - canvas.clientWidth / 2) * (1 / factor - 1), (e.offsetY - canvas.clientHeight / 2) * (1 / factor - 1), factor);
    }, {passive: false});
    canvas.onkeydown = e => this.key(e);
  }

  // flat gives kilometres east and south, pixel the place on the canvas, and placeAt the reverse.
  flat([lat, lon]) { return {x: wrapped(lon - this.meridian) * this.squeeze * KM_PER_DEGREE, y: -lat * KM_PER_DEGREE}; }

  pixel({x, y}) {
    return {x: this.width / 2 + (x - this.box.x + this.panX) * this.scale, y: this.height / 2 - 8 + (y - this.box.y + this.panY) * this.scale};
  }

  placeAt(x, y) {
    const zero = this.pixel({x: 0, y: 0}), degree = this.scale * KM_PER_DEGREE;
    return [clamp((zero.y - y) / degree, -90, 90), wrapped(this.meridian + (x - zero.x) / degree / this.squeeze)].map(v => +v.toFixed(5));
  }

  key(e) {
    const [dx, dy] = ARROWS[e.key] ?? [], factor = {'+': 2, '=': 2, '-': 0.5, Home: 0}[e.key];
    if (e.ctrlKey || e.metaKey) return;
    if (dx !== undefined && e.shiftKey && this.pin) this.carry(this.pin.x + 10 * dx, this.pin.y + 10 * dy);
    else if (dx !== undefined) this.move(-40 * dx, -40 * dy, 1);
    else if (factor !== undefined) this.move(0, 0, factor);
    else if (this.tool && e.key === ' ') this.addPoint(this.width / 2, this.height / 2);
    else if (this.tool && e.key === 'Enter' && this.points.length > 2) this.finish({polygon: this.points});
    else if (this.tool && e.key === 'Escape') this.useTool(null);
    else return;
    e.preventDefault();
  }

  useTool(tool) {
    Object.assign(this, {tool, points: [], cursor: null}).paint();
    for (const button of $('tools').children) button.setAttribute('aria-pressed', button.dataset.tool === tool);
    Object.assign($('map-hint'), {hidden: !tool, textContent: HINTS[tool] ?? ''});
    if (tool) this.canvas.focus();
  }

  addPoint(x, y) {
    const {points} = this, place = this.placeAt(x, y);
    const near = point => point && Math.hypot(this.pixel(this.flat(point)).x - x, this.pixel(this.flat(point)).y - y) < 7;
    if (this.tool === 'circle' && points.length) return this.finish({circle: circleOf(points[0], place)});
    if (!near(points[0]) && !near(points.at(-1))) points.push(place);
    else if (points.length > 2) return this.finish({polygon: points});
    this.paint();
  }

  finish(shape) {
    this.useTool(null);
    this.onShape(shape);
  }

  onPhone(x, y) { return this.pin && Math.abs(x - this.pin.x - PHONE.x) < 9 && Math.abs(y - this.pin.y - PHONE.y) < 12; }

  hover(x, y) {
    const phone = this.onPhone(x, y), cell = this.cellAt(x, y);
    this.canvas.title = this.tool ? '' : phone ? 'Drag the phone' : cell ?? '';
    this.canvas.style.cursor = this.tool ? 'crosshair' : phone ? 'grab' : cell ? 'pointer' : 'move';
    if (this.points.length) Object.assign(this, {cursor: this.placeAt(x, y)}).paint();
  }

  drag(dx, dy, x, y) {
    const {grip} = this;
    if (grip.phone) return this.carry(x + grip.phone.x, y + grip.phone.y);
    if (this.tool !== 'circle') return this.move(dx, dy, 1);
    if (!this.points.length) this.addPoint(grip.x, grip.y);
    this.hover(x, y);
  }

  // carry moves the phone, which keeps its cell unless another position's cells are nearer.
  carry(x, y) {
    const [lat, lon] = this.placeAt(x, y), here = this.flat([lat, lon]), far = site => Math.hypot(site.x - here.x, site.y - here.y);
    const nearest = this.sites.reduce((best, site) => far(site) < far(best) ? site : best, this.home);
    this.onSelect(nearest === this.home ? this.selected : nearest.cells[0].cell, {lat, lon});
  }

  move(dx, dy, factor) {
    this.panX += dx / this.scale;
    this.panY += dy / this.scale;
    this.zoom = clamp(this.zoom * factor, 1, 4096);
    if (this.zoom === 1 && factor < 1) this.panX = this.panY = 0;
    this.paint();
  }

  show(states, selected, phone = this.phone) {
    if (states === this.states && selected === this.selected && phone === this.phone) return;
    if (selected !== this.selected) this.home = this.sites.find(site => site.cells.some(p => p.cell === selected));
    Object.assign(this, {states, selected, phone}).paint();
  }

  outline(shapes) { Object.assign(this, {shapes}).paint(); }

  cellAt(x, y) {
    let best = null, least = this.radius + 6;
    for (const site of this.sites) {
      const distance = Math.hypot(site.px - x, site.py - y);
      if (distance < least) [best, least] = [site, distance];
    }
    const turn = best && (Math.atan2(x - best.px, best.py - y) / (2 * Math.PI) + 1) % 1;
    return best?.cells[Math.floor(turn * best.cells.length)].cell;
  }

  draw(g, width, height) {
    const {box, sites} = this;
    Object.assign(this, {width, height, scale: this.zoom * Math.max(1e-6, Math.min((width - 80) / box.width, (height - 84) / box.height))});
    const spacing = Math.max(Math.sqrt(box.width * box.height / sites.length), Math.max(box.width, box.height) / sites.length);
    const r = this.radius = clamp(0.33 * this.scale * spacing, 1.2, 12);
    this.drawShapes(g);
    g.textAlign = 'center';
    g.strokeStyle = colour('panel');
    g.lineWidth = 1;
    for (const site of sites) {
      const {x, y} = this.pixel(site);
      Object.assign(site, {px: x - (site.shared ? 2.1 * r : 0), py: y});
      if (x > -r && x < width + 3 * r && y > -r && y < height + r) this.drawSite(g, site, r);
    }
    this.drawPhone(g, r);
    const km = round(30 / this.scale);
    g.fillStyle = colour('dim');
    g.textAlign = 'left';
    g.fillRect(10, height - 9, km * this.scale, 1.5);
    g.fillText(`${+km.toPrecision(1)} km`, 15 + km * this.scale, height - 9);
  }

  drawSite(g, {px, py, nr, cells}, r) {
    const square = nr && r >= 3, angle = n => 2 * Math.PI * n / cells.length - Math.PI / 2;
    if (square) {
      g.save();
      g.beginPath();
      g.roundRect(px - 0.9 * r, py - 0.9 * r, 1.8 * r, 1.8 * r, 2);
      g.clip();
    }
    cells.forEach((p, i) => {
      g.fillStyle = colour(COLOURS[this.states[p.index] ?? '.']);
      if (r < 3) return g.fillRect(px - r + 2 * r * i / cells.length, py - r, 2 * r / cells.length, 2 * r);
      g.beginPath();
      if (cells.length > 1) g.moveTo(px, py);
      g.arc(px, py, square ? 2 * r : r, angle(i), angle(i + 1));
      g.closePath();
      g.fill();
      g.stroke();
    });
    if (square) g.restore();
    g.fillStyle = colour('dim');
    if (r === 12) g.fillText(cells[0].enb, px, py + r + 10);
  }

  drawShapes(g) {
    const {shapes, points, cursor, tool} = this;
    const draft = tool === 'circle' && cursor ? rim(circleOf(points[0], cursor)) : [...points, ...cursor ? [cursor] : []];
    g.strokeStyle = g.fillStyle = colour('accent');
    g.lineWidth = 1.5;
    for (const ring of [...shapes?.polygons ?? [], ...shapes?.circles?.map(rim) ?? [], draft]) {
      g.beginPath();
      for (const {x, y} of ring.map(p => this.pixel(this.flat(p)))) g.lineTo(x, y);
      g.closePath();
      g.stroke();
      g.globalAlpha = 0.12;
      g.fill('evenodd');
      g.globalAlpha = 1;
    }
    for (const {x, y} of points.map(p => this.pixel(this.flat(p)))) g.fillRect(x - 3, y - 3, 6, 6);
    if (tool) g.strokeRect(this.width / 2 - 1, this.height / 2 - 1, 2, 2);
  }

  // drawPhone also marks the cell that it is in.
  drawPhone(g, r) {
    const {home, phone} = this;
    this.pin = home && this.pixel(phone ? this.flat([phone.lat, phone.lon]) : home);
    if (!home) return;
    const {x, y} = this.pin, i = home.cells.findIndex(p => p.cell === this.selected), turn = r < 6 ? 2 * Math.PI : 2 * Math.PI / home.cells.length;
    g.strokeStyle = colour('accent');
    g.lineWidth = 2.5;
    g.beginPath();
    g.arc(home.px, home.py, r + 3.5, i * turn - Math.PI / 2, (i + 1) * turn - Math.PI / 2);
    g.stroke();
    g.strokeStyle = g.fillStyle = colour('ink');
    g.lineWidth = 1;
    g.beginPath();
    g.moveTo(x, y);
    g.lineTo(x + PHONE.x, y + PHONE.y);
    g.stroke();
    g.beginPath();
    g.arc(x, y, 2.5, 0, 2 * Math.PI);
    g.roundRect(x + PHONE.x - 6, y + PHONE.y - 10, 12, 20, 3);
    g.fill();
    g.fillStyle = colour('chosen');
    g.fillRect(x + PHONE.x - 4, y + PHONE.y - 7, 8, 13);
  }
}
