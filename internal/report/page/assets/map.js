// Cells at their positions. Those that share one are slices of its disc.
import {colour, painter, pointer, clamp, round} from './dom.js';

const KM_PER_DEGREE = 111.2;
const COLOURS = {'.': 'idle', E: 'sib11', C: 'sib12', F: 'ink', '-': 'line'};

export class CellMap {
  constructor(canvas, places, onSelect) {
    Object.assign(this, {canvas, states: '', zoom: 1, panX: 0, panY: 0});
    // Longitudes count from the first, so that a network across the antimeridian stays whole.
    const squeeze = Math.cos(places[0].lat * Math.PI / 180), sites = new Map();
    for (const p of places) {
      const key = `${p.lat} ${p.lon}`, east = (p.lon - places[0].lon + 540) % 360 - 180;
      if (!sites.has(key)) sites.set(key, {x: east * squeeze * KM_PER_DEGREE, y: -p.lat * KM_PER_DEGREE, cells: []});
      sites.get(key).cells.push(p);
    }
    this.sites = [...sites.values()];
    const extent = axis => this.sites.reduce(([low, high], s) => [Math.min(low, s[axis]), Math.max(high, s[axis])], [Infinity, -Infinity]);
    const [[west, east], [north, south]] = [extent('x'), extent('y')];
    this.box = {x: (west + east) / 2, y: (north + south) / 2, width: Math.max(east - west, 0.2), height: Math.max(south - north, 0.2)};
    this.paint = painter(canvas, (g, width, height) => this.draw(g, width, height));
    pointer(canvas, {
      drag: (dx, dy) => this.move(dx, dy, 1),
      click: (x, y) => this.cellAt(x, y) && onSelect(this.cellAt(x, y)),
      hover: (x, y) => { canvas.title = this.cellAt(x, y) ?? ''; },
    });
    canvas.addEventListener('wheel', e => {
      e.preventDefault();
      const factor = Math.exp(-clamp(e.deltaY, -100, 100) / 300);
      this.move((e.offsetX - canvas.clientWidth / 2) * (1 / factor - 1), (e.offsetY - canvas.clientHeight / 2) * (1 / factor - 1), factor);
    }, {passive: false});
    canvas.onkeydown = e => {
      const move = {ArrowLeft: [40, 0, 1], ArrowRight: [-40, 0, 1], ArrowUp: [0, 40, 1], ArrowDown: [0, -40, 1], '+': [0, 0, 2], '=': [0, 0, 2], '-': [0, 0, 0.5], Home: [0, 0, 0]}[e.key];
      if (!move || e.ctrlKey || e.metaKey) return;
      e.preventDefault();
      this.move(...move);
    };
  }

  move(dx, dy, factor) {
    this.panX += dx / this.scale;
    this.panY += dy / this.scale;
    this.zoom = clamp(this.zoom * factor, 1, 4096);
    if (this.zoom === 1 && factor < 1) this.panX = this.panY = 0;
    this.paint();
  }

  show(states, selected) {
    if (states === this.states && selected === this.selected) return;
    Object.assign(this, {states, selected}).paint();
  }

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
    this.scale = this.zoom * Math.max(1e-6, Math.min((width - 64) / box.width, (height - 56) / box.height));
    const r = this.radius = clamp(0.33 * this.scale * Math.sqrt(box.width * box.height / sites.length), 1.2, 12);
    let chosen = null;
    const slice = (site, i) => {
      const angle = n => 2 * Math.PI * n / site.cells.length - Math.PI / 2;
      g.beginPath();
      if (site.cells.length > 1) g.moveTo(site.px, site.py);
      g.arc(site.px, site.py, r, angle(i), angle(i + 1));
      g.closePath();
    };
    g.textAlign = 'center';
    g.strokeStyle = colour('panel');
    for (const site of sites) {
      site.px = width / 2 + (site.x - box.x + this.panX) * this.scale;
      site.py = height / 2 - 6 + (site.y - box.y + this.panY) * this.scale;
      if (site.px < -r || site.px > width + r || site.py < -r || site.py > height + r) continue;
      site.cells.forEach((p, i) => {
        g.fillStyle = colour(COLOURS[this.states[p.index] ?? '.']);
        if (p.cell === this.selected) chosen = [site, i];
        if (r < 3) return g.fillRect(site.px - r + 2 * r * i / site.cells.length, site.py - r, 2 * r / site.cells.length, 2 * r);
        slice(site, i);
        g.fill();
        g.stroke();
      });
      g.fillStyle = colour('dim');
      if (r === 12) g.fillText(site.cells[0].enb, site.px, site.py + r + 10);
    }
    if (chosen) {
      const [site, i] = chosen, turn = r < 6 ? 2 * Math.PI : 2 * Math.PI / site.cells.length;
      g.strokeStyle = colour('accent');
      g.lineWidth = 2.5;
      g.beginPath();
      g.arc(site.px, site.py, r + 3.5, i * turn - Math.PI / 2, (i + 1) * turn - Math.PI / 2);
      g.stroke();
    }
    const km = round(30 / this.scale);
    g.fillStyle = colour('dim');
    g.textAlign = 'left';
    g.fillRect(10, height - 9, km * this.scale, 1.5);
    g.fillText(`${+km.toPrecision(1)} km`, 15 + km * this.scale, height - 9);
  }
}
