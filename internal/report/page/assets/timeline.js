// One cell's frames against time, with a lane for each kind.
import {el, seconds, colour, painter, pointer, clamp, round, grouped} from './dom.js';
import {radioTime} from './inspector.js';

const KINDS = ['paging', 'sib1', 'sib10', 'sib11', 'sib12'];
const LANE_NAMES = ['Paging', 'SIB1', 'SIB10', 'SIB11', 'SIB12', 'Handset'];
const NR_LANE_NAMES = ['Paging', 'SIB1', 'SIB6', 'SIB7', 'SIB8', 'Handset'];
const laneNames = air => air.nr ? NR_LANE_NAMES : LANE_NAMES;
// An audit has two more, for its marks.
const MARK_LANES = ['Request', 'Finding'], MARK_COLOURS = {request: 'accent', violation: 'bad', note: 'warn'};
const GUTTER = 62, AXIS = 30, NARROWEST = 20;
const HINT = 'Click a frame, or ← → ↑ ↓. Drag pans; + − or Ctrl+wheel zooms.';

const lastOf = run => run.at_ms + (run.count - 1) * run.every_ms;
const listed = sib1 => sib1.summary.replace('lists ', '').replaceAll(' and SIB', ', ').replace('no warning SIB', 'none');

export class Timeline {
  // With live, the view follows the present until it is moved. onView is told when it has been.
  constructor(root, {onPick, onView = () => {}, live = false, widest = Infinity}) {
    Object.assign(this, {onPick, onView, live, widest, following: live, from: 0, span: 15000, end: 0, picked: null});
    this.canvas = el('canvas', {tabindex: 0, role: 'application', 'aria-label': `Timeline. ${HINT}`, onkeydown: e => this.key(e)});
    this.readout = el('span.dim.grow.clip', {'aria-live': 'polite'}, HINT);
    this.note = el('span.warn.clip');
    const button = (text, label, onclick) => el('button.small', {title: label, 'aria-label': label, onclick}, text);
    this.follow = live && button('Follow', 'Follow the present (End)', () => this.setFollowing(!this.following));
    root.classList.add('timeline');
    root.append(this.canvas, el('div.bar', this.readout, this.note, button('−', 'Zoom out', () => this.zoom(2)),
      button('+', 'Zoom in', () => this.zoom(0.5)), button('Fit', 'Fit everything (Home)', () => this.fit()), this.follow));
    this.paint = painter(this.canvas, (g, width) => this.draw(g, width));
    pointer(this.canvas, {
      drag: dx => this.move(this.from - dx / this.scale, this.span),
      click: (x, y) => this.pick(this.frameAt(x, y)),
      hover: (x, y) => { this.canvas.title = this.describe(this.frameAt(x, y)) || this.marksAt(x, y); },
    });
    this.canvas.addEventListener('wheel', e => {
      if (!e.ctrlKey && !e.metaKey && document.activeElement !== this.canvas) return;
      e.preventDefault();
      this.zoom(Math.exp(clamp(e.deltaY, -100, 100) / 300), this.timeAt(e.offsetX));
    }, {passive: false});
    this.show({runs: [], pdus: [], sfn_offset: 0}, 0);
  }

  show(air, end) {
    if (air.cell !== this.air?.cell) {
      this.picked = null;
      this.readout.textContent = HINT;
    }
    this.air = air;
    this.lanes = KINDS.map((_, lane) => air.runs.filter(run => air.pdus[run.pdu].kind.toLowerCase() === laneNames(air)[lane].toLowerCase()));
    this.note.textContent = air.omitted ? `${grouped(air.omitted)} frames from ${seconds(air.cut_at_ms)} on are left out`
      : air.since_ms > Math.max(0, this.from) ? `Frames before ${seconds(air.since_ms)} are not shown` : '';
    this.reach(end);
  }

  // reach moves the present, or the end of the run.
  reach(end) {
    this.end = end;
    if (this.following) this.from = Math.max(0, end - this.span * 0.97);
    if (this.live) this.follow.setAttribute('aria-pressed', this.following);
    this.paint();
  }

  setFollowing(on) {
    this.following = on;
    this.reach(this.end);
    this.onView();
  }

  get pitch() { return (this.canvas.clientHeight - AXIS) / (LANE_NAMES.length + (this.air.marks ? MARK_LANES.length : 0)); }
  get scale() { return (this.canvas.clientWidth - GUTTER - 8) / this.span; }
  timeAt(x) { return this.from + (x - GUTTER) / this.scale; }
  xOf(t) { return GUTTER + (t - this.from) * this.scale; }

  move(from, span) {
    this.span = clamp(span, NARROWEST, this.widest);
    this.from = clamp(from, 0, Math.max(0, this.end - this.span / 10));
    this.setFollowing(false);
  }

  zoom(factor, about) {
    const span = clamp(this.span * factor, NARROWEST, Math.min(this.widest, Math.max(60000, this.end * 2)));
    if (this.following && about === undefined) {
      this.span = span;
      return this.setFollowing(true);
    }
    about ??= this.picked && this.visible(this.picked.at) ? this.picked.at : this.from + this.span / 2;
    this.move(about - (about - this.from) * span / this.span, span);
  }

  // fit shows the frames that are known, or with none the whole time.
  fit() {
    const {runs, marks} = this.air;
    const last = runs.length && !marks ? runs.reduce((t, run) => Math.max(t, lastOf(run)), 0) : this.end;
    const first = Math.max(marks ? 0 : runs[0]?.at_ms ?? 0, last - this.widest * 0.9), margin = Math.max(50, (last - first) / 25);
    this.move(first - margin, last - first + 2 * margin);
  }

  visible(t) { return t >= this.from && t <= this.from + this.span; }

  // nearest returns the lane's frame closest to t: after it if side is 1, before it if -1, on either side if 0.
  nearest(lane, t, side) {
    let best = null;
    for (const run of this.lanes[lane] ?? []) {
      const exact = (t + side - run.at_ms) / (run.every_ms || 1);
      const at = run.at_ms + run.every_ms * clamp((side > 0 ? Math.ceil : side < 0 ? Math.floor : Math.round)(exact), 0, run.count - 1);
      if ((!side || (at - t) * side > 0) && (!best || Math.abs(at - t) < Math.abs(best.at - t))) best = {at, lane, pdu: this.air.pdus[run.pdu]};
    }
    return best;
  }

  frameAt(x, y) {
    const frame = this.nearest(Math.floor((y - AXIS) / this.pitch), this.timeAt(x) - 0.5, 0);
    return frame && Math.abs(this.xOf(frame.at + 0.5) - x) < 12 + this.scale / 2 ? frame : null;
  }

  describe(frame) {
    if (!frame) return '';
    return `${frame.pdu.kind} at ${seconds(frame.at)}, ${radioTime(frame.at, this.air).text}: ${frame.pdu.summary}`;
  }

  pick(frame) {
    if (!frame) return;
    this.picked = frame;
    this.readout.textContent = this.describe(frame);
    this.move(this.visible(frame.at) ? this.from : frame.at - this.span / 2, this.span);
    this.onPick(this.air, frame);
  }

  key(e) {
    const along = {ArrowRight: 1, ArrowLeft: -1}[e.key], across = {ArrowDown: 1, ArrowUp: -1}[e.key], p = this.picked;
    if (e.ctrlKey || e.metaKey || e.altKey) return;
    if (along && e.shiftKey) this.move(this.from + along * this.span / 4, this.span);
    else if (along && p) this.pick(this.nearest(p.lane, p.at, along));
    else if (along || across) {
      const step = p ? across : 1;
      let frame = null;
      for (let lane = p ? p.lane + step : 0; !frame && KINDS[lane]; lane += step) frame = this.nearest(lane, p?.at ?? this.from, 0);
      this.pick(frame);
    } else if (e.key === '+' || e.key === '=') this.zoom(0.5);
    else if (e.key === '-') this.zoom(2);
    else if (e.key === 'Home') this.fit();
    else if (e.key === 'End' && this.live) this.setFollowing(true);
    else return;
    e.preventDefault();
  }

  draw(g, width) {
    const names = [...laneNames(this.air), ...this.air.marks ? MARK_LANES : []], bottom = AXIS + this.pitch * names.length;
    names.forEach((name, lane) => {
      g.fillStyle = colour(lane % 2 ? 'panel' : 'raised');
      g.fillRect(0, AXIS + lane * this.pitch, width, this.pitch);
      g.fillStyle = colour(KINDS[lane] ?? ['good', 'accent', 'bad'][lane - KINDS.length]);
      g.fillText(name, 10, AXIS + (lane + 0.5) * this.pitch);
    });
    g.fillStyle = colour('dim');
    g.fillText('Time', 10, 9);
    g.fillText('SFN', 10, 22);
    g.beginPath();
    g.rect(GUTTER - 1, 0, width, bottom);
    g.clip();
    const step = Math.max(1, round(80 / this.scale));
    for (let t = Math.floor(this.from / step) * step; t <= this.from + this.span; t += step) {
      const x = Math.round(this.xOf(t)), {sfn, within} = radioTime(t, this.air);
      g.fillStyle = colour('line');
      g.fillRect(x, 2, 1, bottom);
      g.fillStyle = colour('dim');
      if (x < GUTTER - 1) continue;
      g.fillText(`${t / 1000} s`, x + 4, 9);
      g.fillText(step < 10 ? `${sfn}.${within}` : sfn, x + 4, 22);
    }
    this.lanes.forEach((runs, lane) => this.drawLane(g, runs, lane));
    this.drawAlerts(g, AXIS + KINDS.length * this.pitch);
    MARK_LANES.forEach((_, i) => this.drawMarks(g, LANE_NAMES.length + i));
    g.fillStyle = colour('accent');
    if (this.live) g.fillRect(this.xOf(this.end), AXIS - 3, 1.5, bottom);
    if (this.picked) {
      g.strokeStyle = colour('accent');
      g.lineWidth = 2;
      g.strokeRect(this.xOf(this.picked.at) - 3, AXIS + this.picked.lane * this.pitch + 1, Math.max(3, this.scale) + 6, this.pitch - 2);
    }
  }

  drawLane(g, runs, lane) {
    const y = AXIS + lane * this.pitch, scale = this.scale, marks = [];
    g.fillStyle = colour(KINDS[lane]);
    for (const run of runs) {
      if (lastOf(run) < this.from - 1 || run.at_ms > this.from + this.span) continue;
      const every = run.every_ms || 1, first = Math.max(0, Math.floor((this.from - run.at_ms) / every));
      const last = Math.min(run.count - 1, Math.ceil((this.from + this.span - run.at_ms) / every));
      const xAt = i => this.xOf(run.at_ms + i * every), thick = Math.max(lane ? 3 : 2, scale - 1);
      if (last > first && every * scale < 3) g.fillRect(xAt(first), y + 4, xAt(last) - xAt(first) + thick, this.pitch - 8);
      else for (let i = first; i <= last; i++) {
        g.fillRect(Math.round(xAt(i)), y + 4, thick, this.pitch - 8);
        if (lane) marks.push({x: xAt(i) + thick + 3, pdu: this.air.pdus[run.pdu]});
      }
    }
    marks.sort((a, b) => a.x - b.x).forEach(({x, pdu}, i) => {
      if (lane > 1 && x - marks[i - 1]?.x < 4) return; // it would seem to name the whole crowd of frames
      const texts = lane === 1 ? [pdu.summary, listed(pdu), listed(pdu).replace('SIB', '')]
        : lane === 2 ? [pdu.warning.label] : [`${pdu.segment + 1 === pdu.segments ? '' : `#${pdu.segment} of `}${pdu.warning.label}`, `#${pdu.segment}`];
      this.label(g, texts, x, marks[i + 1]?.x - 10, y);
    });
  }

  // label writes the first of the texts that ends before limit.
  label(g, texts, x, limit, y) {
    const text = texts.find(t => x + g.measureText(t).width <= Math.min(limit || Infinity, this.canvas.clientWidth));
    g.fillStyle = colour('dim');
    if (text) g.fillText(text, x, y + this.pitch / 2);
  }

  marksIn(lane) {
    return (this.air.marks ?? []).filter(m => lane === LANE_NAMES.length + (m.level === 'request' ? 0 : 1));
  }

  marksAt(x, y) {
    return this.marksIn(Math.floor((y - AXIS) / this.pitch)).filter(m => Math.abs(this.xOf(m.at_ms) - x) < 12)
      .map(m => `${m.label} at ${seconds(m.at_ms)}${m.text ? `: ${m.text}` : ''}`).join('\n');
  }

  // Marks that are too close for a label each share one. A violation also has a line through all the lanes.
  drawMarks(g, lane) {
    const y = AXIS + lane * this.pitch, marks = this.marksIn(lane).filter(m => this.visible(m.at_ms));
    const xAt = i => marks[i] ? Math.round(this.xOf(marks[i].at_ms)) : Infinity;
    let first = 0;
    marks.forEach((m, i) => {
      const x = xAt(i), label = marks[first].label + (i > first ? ` and ${i - first} more` : ''), width = g.measureText(label).width;
      g.fillStyle = colour(MARK_COLOURS[m.level]);
      if (m.level === 'violation') g.fillRect(x, AXIS, 1, y - AXIS + 4);
      g.fillRect(x, y + 4, 3, this.pitch - 8);
      if (x + width + 10 > xAt(i + 1)) return;
      g.fillStyle = colour(MARK_COLOURS[marks[first].level]);
      g.fillText(label, x + width + 7 > this.canvas.clientWidth ? xAt(first) - width - 4 : x + 7, y + this.pitch / 2);
      first = i + 1;
    });
  }

  drawAlerts(g, y) {
    (this.air.alerts ?? []).forEach((a, i, all) => {
      const x = this.xOf(a.at_ms), what = a.withheld ? 'withheld' : a.warning_type ? 'alarm' : 'text';
      g.fillStyle = colour(a.withheld ? 'dim' : 'good');
      g.beginPath();
      g.arc(x + 1, y + this.pitch / 2, 4, 0, 2 * Math.PI);
      g.fill();
      this.label(g, [`${what} after ${seconds(a.delay_ms)}`, what], x + 9, this.xOf(all[i + 1]?.at_ms) - 6, y);
    });
  }
}
